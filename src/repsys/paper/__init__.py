"""The paper's figures and claims, each a function of the studies' tables, and the report of them.

It may import `pipeline`, `plotting` and what lies below them. Planning a run imports it, so it
loads Matplotlib, pandas and SciPy only inside functions.
"""

from collections.abc import Mapping

from repsys.paper.claims.catalogue import CLAIM_STUDIES
from repsys.paper.claims.scorecard import write_scorecard
from repsys.paper.figures.catalogue import FIGURES
from repsys.paper.report.page import write_report
from repsys.pipeline.outputs.publication import Drawing, Publication, Scorecard
from repsys.plotting.study_plot import plot_study
from repsys.ratings.plot import reputations

STUDIES = {*CLAIM_STUDIES, *(study for drawing in FIGURES.values() for study in drawing.tables)}


def publish(kinds: Mapping[str, str], datasets: list[str]) -> Publication:
    """Which figures and scorecard to make, given each study's kind and the datasets' names.

    A figure is made if all of its studies are there. Any other study or dataset gets a plot of its
    own.
    """
    # A paper study's name begins with its kind. Under another kind, the study is the user's own.
    ours = {name for name, kind in kinds.items() if name in STUDIES and name.startswith(f"{kind}_")}
    figures = {
        name: drawing for name, drawing in FIGURES.items() if ours and ours >= set(drawing.tables)
    }
    judged = tuple(name for name in CLAIM_STUDIES if name in ours)
    used = {*judged, *(study for drawing in figures.values() for study in drawing.tables)}
    for name in sorted(kinds, key=ours.__contains__):  # the user's own come first
        if name not in used:
            figures[f"study_{name}"] = Drawing(plot_study, (name,))
    for name in datasets:
        figures[f"dataset_{name}"] = Drawing(reputations, (f"dataset_{name}",))
    return Publication(
        figures, Scorecard(write_scorecard, judged) if judged else None, write_report
    )
