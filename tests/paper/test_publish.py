"""Which figures a config gets."""

import os
import subprocess
import sys

from repsys.paper import STUDIES, publish
from repsys.paper.figures.catalogue import FIGURES
from repsys.provenance.fingerprint import SOURCE_ROOT, dependencies

KINDS = {name: name.split("_")[0] for name in STUDIES}


def test_the_paper_s_studies_give_its_figures_and_no_others():
    assert publish(KINDS, []).figures == FIGURES


def test_a_config_of_one_s_own_gets_only_its_own_plots():
    figures, scorecard, _ = publish({"probe": "cavity", "simulate_plane": "cavity"}, ["village"])
    assert {name: drawing.tables for name, drawing in figures.items()} == {
        "study_probe": ("probe",),
        "study_simulate_plane": ("simulate_plane",),
        "dataset_village": ("dataset_village",),
    }
    assert scorecard is None


def test_a_study_takes_its_figures_along():
    kinds = {name: kind for name, kind in KINDS.items() if name != "cavity_mismatch"}
    figures, scorecard, _ = publish(kinds, [])
    gone = {name for name, drawing in FIGURES.items() if "cavity_mismatch" in drawing.tables}
    assert "fig08_cavity_mismatch" in gone
    assert set(FIGURES) - set(figures) == gone
    assert {"study_cavity_rho", "study_boundary_mismatch"} <= set(figures)
    assert "cavity_mismatch" not in scorecard.tables


def test_publishing_imports_no_heavy_library():
    program = (
        "import sys, repsys.paper as paper; paper.publish({'simulate_plane': 'simulate'}, ['a']);"
        "print(*{'matplotlib', 'numba', 'pandas', 'scipy'} & set(sys.modules), end='')"
    )
    environment = os.environ | {"PYTHONPATH": str(SOURCE_ROOT)}
    loaded = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert not loaded, f"A figure or a claim imports {loaded}: do that inside its function."


def test_a_figure_depends_on_no_other_figure_and_on_no_claim():
    for drawing in FIGURES.values():
        module = drawing.draw.__module__
        above = ("repsys.paper", "repsys.pipeline")
        assert {name for name in dependencies(module) if name.startswith(above)} == {module}, (
            f"{module} imports another figure or a claim: move what they share to repsys.plotting."
        )
