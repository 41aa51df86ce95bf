"""The real workflow computes exactly what changed."""

import json
import os

import pandas as pd
import pytest
from checkouts import PROBE, THEORY, assert_same

import repsys


def test_nothing_changed_computes_nothing(checkout):
    checkout.configure({"probe": THEORY})
    assert checkout.run() == 2
    checkout.forget_snakemake()
    checkout.edit("theory/density.py", "import math\n", "import math  # a remark\n\n\n")
    checkout.edit("theory/density.py", '"""Density evolution', '"""Reworded. Density evolution')
    for name in ("config.yaml", "Snakefile", "src/repsys/inference/padded/bp.py"):
        os.utime(checkout.folder / name)
    for path in checkout.results.rglob("*"):
        os.utime(path)
    assert checkout.run() == 0
    assert "Nothing to be done" in checkout.output


@pytest.mark.slow
def test_an_axis_extended_or_refined_computes_the_new_cells(checkout):
    for stop, step, new, rows in [(0.55, 0.01, 6, 6), (0.57, 0.01, 2, 8), (0.57, 0.005, 7, 15)]:
        checkout.configure({"probe": THEORY | {"p": {"start": 0.5, "stop": stop, "step": step}}})
        assert checkout.run(checkout.target("probe")) == new
        assert len(checkout.table("probe")) == rows


@pytest.mark.slow
def test_a_shared_cell_is_computed_once_and_a_target_computes_only_its_own(checkout):
    other = PROBE | {"p": ["0.90", 0.7], "p_hat": 0.9, "degree": 3, "attack_model": "edges"}
    checkout.configure({"probe": PROBE, "other": other})
    assert checkout.run(checkout.target("other")) == 2
    assert checkout.run(checkout.target("probe")) == 1
    assert checkout.table("probe").error[1] == checkout.table("other").error[0]


@pytest.mark.slow
def test_a_change_and_its_undoing_never_leave_a_stale_figure(checkout):
    checkout.configure({"probe": THEORY})
    figure = f"{checkout.results.name}/figures/study_probe.png"
    checkout.run(figure)
    first = checkout.picture("study_probe")
    checkout.forget_snakemake()
    assert checkout.run(figure, "--config", "studies={probe: {q: 0.7}}") == 2
    assert checkout.picture("study_probe") != first
    checkout.forget_snakemake()
    assert checkout.run(figure) == 0
    assert checkout.picture("study_probe") == first


@pytest.mark.slow
def test_the_seed_changes_only_the_cells_that_draw_random_numbers(checkout):
    checkout.configure({"probe": PROBE, "theory": THEORY})
    tables = [checkout.target("probe"), checkout.target("theory")]
    assert checkout.run(*tables) == 4
    first = checkout.table("probe")
    (checkout.folder / "other.yaml").write_bytes(b"\xef\xbb\xbfseed: '7'\r\n")
    assert checkout.run(*tables, "--configfile", "other.yaml") == 2
    assert (checkout.table("probe").error != first.error).all()
    assert checkout.run(*tables, "--config", "seed=7") == 0
    assert "Nothing to be done" in checkout.output


@pytest.mark.slow
def test_an_edited_kernel_recomputes_its_kind_on_fresh_code(checkout):
    checkout.configure({"probe": PROBE | {"p": 1, "q": 0.9}, "theory": THEORY})
    tables = [checkout.target("probe"), checkout.target("theory")]
    checkout.run(*tables)
    assert checkout.table("probe").majority_error[0] < 0.1
    checkout.edit("inference/padded/staging.py", "LARGE = 600_000", "LARGE = 500_000")
    assert checkout.run(*tables) == 1
    # The kernels that call this one live in other modules, where numba's own cache would miss it.
    checkout.edit("model/randomness.py", "ceil(chance *", "ceil((chance > 0.95) *")
    assert checkout.run(tables[0]) == 1
    assert checkout.table("probe").majority_error[0] == 1


@pytest.mark.slow
def test_an_edited_figure_redraws_that_figure_only(checkout):
    checkout.configure({"probe": THEORY})
    checkout.run()
    picture = checkout.picture("study_probe")
    checkout.edit("plotting/style.py", '"font.size": 10', '"font.size": 12')
    assert checkout.run() == 0
    assert checkout.picture("study_probe") != picture
    assert "Gathering" not in checkout.output
    assert checkout.output.count("Drawing") == 1


@pytest.mark.slow
def test_cells_are_the_same_in_any_block_grid_or_command(checkout):
    studies = {
        "simulate": PROBE | {"degree": 3.5},
        "spectrum": PROBE | {"kind": "spectrum"},
        "cavity": {"kind": "cavity", "p": [0.7, 0.9], "q": 0.6, "p_hat": 0.97, "steps": 300},
    }
    checkout.configure(studies, seed=5, block_cells=1)
    checkout.run(*map(checkout.target, studies), cores=4)
    assert len(checkout.cell_files()) == 6
    alone = {name: checkout.table(name) for name in studies}

    checkout.results = checkout.folder / "elsewhere"
    wider = {name: study | {"p": [0.6, *study["p"][::-1]]} for name, study in studies.items()}
    checkout.configure(wider, seed=5)
    checkout.run(*map(checkout.target, studies), cores=1)
    assert len(checkout.cell_files()) == 3
    for name, study in studies.items():
        together = checkout.table(name)[:0:-1].reset_index(drop=True)
        pd.testing.assert_frame_equal(together, alone[name], check_exact=True)
        parameters = {key: value for key, value in study.items() if key != "kind"} | {"p": 0.9}
        row = getattr(repsys, name)(**parameters, seed=5)
        assert_same(pd.DataFrame([row]), alone[name][1:])
    flags = "simulate --p 0.9 --q 0.6 --degree 3.5 --runs 40 --seed 5 --json"
    row = json.loads(checkout.call("repsys", *flags.split()))
    assert_same(pd.DataFrame([row]), alone["simulate"][1:])


@pytest.mark.parametrize(
    "force", [["--config", "recompute=probe"], ["--forceall"], ["--forcerun", "compute"]]
)
@pytest.mark.slow
def test_recomputation_can_be_forced(checkout, force):
    checkout.configure({"probe": THEORY})
    checkout.run(checkout.target("probe"))
    assert checkout.run(checkout.target("probe"), *force) == 2


@pytest.mark.slow
def test_a_dataset_reruns_when_its_content_changes(checkout):
    ratings = checkout.folder / "our $(ratings).csv"
    ratings.write_text("rater,ratee,rating\na,b,1\nb,c,1\nc,d,-1\n")
    checkout.configure({}, datasets={"ours": {"path": ratings.name, "p": 0.9, "q": 0.7}})
    checkout.run(f"{checkout.results.name}/figures/dataset_ours.png")
    assert list(checkout.table("dataset_ours").entity) == list("abcd")
    times = ratings.stat()
    os.utime(ratings)
    assert "Nothing to be done" in checkout.snakemake(checkout.target("dataset_ours"))
    ratings.write_text(ratings.read_text().replace("c,d", "c,e"))
    os.utime(ratings, ns=(times.st_atime_ns, times.st_mtime_ns))
    checkout.run(checkout.target("dataset_ours"))
    assert list(checkout.table("dataset_ours").entity) == list("abce")


@pytest.mark.slow
def test_a_graph_s_cells_follow_its_edges_and_not_its_file(checkout):
    edges = [f"n{k},n{(k + step) % 30}\n" for k in range(30) for step in (1, 7)]
    graph = checkout.folder / "=ours.csv"
    graph.write_text("from,to\n" + "".join(edges))
    checkout.configure({"probe": PROBE | {"graph": graph.name}}, caps={"n": 10})
    assert checkout.run() == 2
    assert ",'=ours.csv," in (checkout.results / "tables" / "probe.csv").read_text()
    graph.write_text("from,to\n" + "".join(reversed(edges)))
    assert checkout.run() == 0
    graph.write_text("from,to\n" + "".join(edges).replace("n0,n1\n", "n0,n2\n"))
    assert checkout.run() == 2
