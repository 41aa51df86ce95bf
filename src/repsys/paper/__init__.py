"""The paper: its figures and its claims. Light to import, since planning needs it."""

from collections.abc import Mapping

from repsys.paper.claims.catalogue import CLAIM_STUDIES
from repsys.paper.claims.scorecard import write_scorecard
from repsys.paper.figures.catalogue import FIGURES
from repsys.pipeline.outputs.publication import Drawing, Publication, Scorecard
from repsys.plotting import generic
from repsys.ratings.plot import reputations

STUDIES = {*CLAIM_STUDIES, *(study for drawing in FIGURES.values() for study in drawing.tables)}


def publish(kinds: Mapping[str, str], datasets: list[str]) -> Publication:
    """The figures and the scorecard that these studies allow, and a plot of all that is left."""
    # A paper study's name begins with its kind. Under another kind, the study is the user's own.
    ours = {name for name, kind in kinds.items() if name in STUDIES and name.startswith(f"{kind}_")}
    figures = {
        name: drawing for name, drawing in FIGURES.items() if ours and ours >= set(drawing.tables)
    }
    judged = tuple(name for name in CLAIM_STUDIES if name in ours)
    used = {*judged, *(study for drawing in figures.values() for study in drawing.tables)}
    for name in kinds:
        if name not in used:
            figures[f"study_{name}"] = Drawing(generic.study, (name,))
    for name in datasets:
        figures[f"dataset_{name}"] = Drawing(reputations, (f"dataset_{name}",))
    return Publication(figures, Scorecard(write_scorecard, judged) if judged else None)
