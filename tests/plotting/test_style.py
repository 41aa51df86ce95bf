"""No Matplotlib setting of the user's changes a figure, and a notebook shows each figure once."""

import io
import pickle

import matplotlib as mpl
import pandas as pd
import pytest
from checkouts import ROOT, THEORY

import repsys
from repsys.plotting.saving import save
from repsys.plotting.study_plot import plot_study

COLUMNS = {"p": [0.7, 0.8], "error": [0.2, 0.1], "majority_error": [0.3, 0.2]}
# Matplotlib reads some of these as a figure is built, some as it is drawn, and some as it is saved.
SETTINGS = {
    "text.usetex": True,
    "axes.facecolor": "black",
    "axes.grid": True,
    "xtick.labelsize": 20,
    "figure.dpi": 50,
    "text.hinting": "no_hinting",
    "mathtext.default": "bf",
    "savefig.bbox": "tight",
    "savefig.transparent": True,
    "pdf.compression": 0,
}


def test_settings_made_in_python_change_no_byte_and_are_left_as_they_were(tmp_path):
    def pictures():
        table, files = pd.DataFrame(COLUMNS), [tmp_path / "a.png", tmp_path / "a.pdf"]
        save(plot_study, [table], files)
        figure, saved = pickle.loads(pickle.dumps(repsys.plot(table))), io.BytesIO()
        figure.savefig(saved)
        return [saved.getvalue(), figure._repr_png_(), *(file.read_bytes() for file in files)]

    usual = pictures()
    with mpl.rc_context(SETTINGS):
        assert pictures() == usual
        assert mpl.rcParams["text.usetex"]


@pytest.mark.slow
def test_a_matplotlibrc_and_an_unknown_backend_change_no_byte_of_a_run(checkout):
    def pictures(results):
        checkout.configure({"probe": THEORY}, results=results)
        checkout.snakemake(cores=1)
        return {
            file.name: file.read_bytes() for file in checkout.folder.glob(f"{results}/*/*.p[dn]*")
        }

    usual = pictures("usual")
    lines = [f"{name}: {value}\n" for name, value in SETTINGS.items()]
    (checkout.folder / "matplotlibrc").write_text("".join(lines))
    checkout.environment |= {"MPLBACKEND": "not_installed", "MATPLOTLIBRC": str(checkout.folder)}
    assert set(usual) == {"study_probe.pdf", "study_probe.png"}
    assert pictures("unusual") == usual


@pytest.mark.slow
def test_a_notebook_shows_each_figure_once_and_gives_no_warning(monkeypatch):
    import nbformat
    from nbclient import NotebookClient

    monkeypatch.setenv("PYTHONPATH", str(ROOT / "src"))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    shown = {
        f"import pandas, repsys; table = pandas.DataFrame({COLUMNS})": [],
        "repsys.plot(table)": ["image"],
        "for _ in range(22): repsys.plot(table)": ["image"] * 22,
        "for _ in range(2): display(repsys.plot(table)); print('next')": ["image", "next\n"] * 2,
        "import matplotlib.pyplot as plt\n"
        "for _ in range(2): repsys.plot(table); plt.show(); print('next')": ["image", "next\n"] * 2,
        "plt.plot([1, 2]);": ["image"],  # the user's own plots still appear
        "print(plt.get_fignums())": ["[]\n"],
    }
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, shown)))
    NotebookClient(notebook, timeout=200).execute()
    for cell in notebook.cells:
        outputs = [
            "image" if "image/png" in output.get("data", ()) else output.get("text")
            for output in cell.outputs
        ]
        assert outputs == shown[cell.source], cell.source
