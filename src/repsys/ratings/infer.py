"""Reputations from a table of ratings."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from repsys.ratings.arcs import collect_arcs, one_sided, positive_share
from repsys.ratings.misfit import misfit_warnings
from repsys.ratings.models import Fitted, fit_model
from repsys.ratings.options import InferOptions, ModelName, id_text, refusing_unknown_keywords
from repsys.ratings.scoring import locate_labelled, score_against_labels
from repsys.ratings.summary import render_html, render_summary
from repsys.ratings.trusted import locate_trusted
from repsys.ratings.verdicts import contradiction_warnings, count_received, judge, most_clearly_bad
from repsys.reading.entities import Entities
from repsys.reading.options import MAX_ROWS, Column
from repsys.reading.ratings import read_labels, read_ratings
from repsys.reading.sources import Source, blaming
from repsys.support.errors import InputError
from repsys.support.validation import validate

# A notebook shows these columns.
_SHOWN = (
    "entity side verdict chance chance_low chance_high positive_received negative_received "
    "reputation log_odds"
)


@dataclass(frozen=True, repr=False)
class Reputations:
    """What `infer` found. docs/reference.md lists the columns and the keys."""

    table: pd.DataFrame  # a row per entity
    summary: dict[str, Any]  # what was read and learnt; JSON can hold it
    _entities: Entities
    _fitted: Fitted

    def __repr__(self) -> str:
        return f"{render_summary(self.summary)}`.table` has a row for each entity."

    def _repr_html_(self) -> str:
        """For a notebook: the summary, and the entities whose intervals end lowest."""
        lowest = self.table.nsmallest(10, "chance_high").filter(_SHOWN.split())
        note = (
            f"The {len(lowest)} of {len(self.table):,} entities with the lowest chance_high. "
            "All rows and columns are in .table."
        )
        return render_html(render_summary(self.summary), lowest, note)

    def predict(self, rater: Any, ratee: Any) -> Any:
        """The chance that the rater would rate the ratee positively.

        Each is an id or a list of ids. The result is a float for two ids, and else an array.
        """
        ends = self._positions(rater, "rater"), self._positions(ratee, "ratee")
        if ends[0].ndim and ends[1].ndim and len(ends[0]) != len(ends[1]):
            raise InputError(f"there are {len(ends[0]):,} raters but {len(ends[1]):,} ratees")
        raters, ratees = np.broadcast_arrays(*ends)
        if not raters.size:
            return np.empty(0)
        chances = self._fitted.predict(raters.flatten(), ratees.flatten())
        return chances if raters.ndim else float(chances[0])

    def _positions(self, ids: Any, side: str) -> np.ndarray:
        """The ids' rows in the table, as an array that has no dimension for a single id."""
        is_single = isinstance(ids, str) or not isinstance(ids, Iterable)
        texts = list(map(id_text, [ids] if is_single else ids))
        positions = self._entities.locate(texts, side)
        if (positions < 0).any():
            raise InputError(f"the {side} {texts[positions.argmin()]!r} is not in the ratings")
        return positions.reshape(()) if is_single else positions


@refusing_unknown_keywords
def infer(
    source: Source,
    *,
    model: ModelName = "paper",
    trusted: Iterable[Any] | str | os.PathLike[str] | None = None,
    labels: Source | None = None,
    p: float | None = None,
    q: float | None = None,
    damping: float = 0.0,
    max_sweeps: int = 1000,
    neutral: float = 0.0,
    undirected: bool = False,
    bipartite: bool | None = None,
    rater: Column = None,
    ratee: Column = None,
    rating: Column = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_lines: int | None = None,
    skip_blank_ratings: bool = False,
    max_rows: int = MAX_ROWS,
    max_megabytes: int = 2000,
) -> Reputations:
    """Give each entity a verdict and a model's score, from rows of rater, ratee and rating.

    `source` and `labels` are paths, open files, tables (pandas, polars, Arrow), lists of rows or
    networkx graphs. `trusted` is a list of ids or a path. The keywords are `repsys infer`'s flags.
    Raises InputError for input that cannot be used. Doubts go to summary["warnings"].
    """
    keywords = {key: value for key, value in locals().items() if key not in ("source", "labels")}
    options = validate(InferOptions, keywords)
    with blaming(source, "ratings"):
        ratings, summary = read_ratings(source, options)
        entities, arcs, warnings = ratings.entities, collect_arcs(ratings), summary.pop("warnings")
        if problem := one_sided(arcs, summary["columns"]["rating"], options.neutral):
            if options.p is None or options.q is None:  # One sign is too little to learn them from.
                raise InputError(problem)
            warnings.append(problem)
    if labels is not None:
        with blaming(labels, "labels"):
            truth = read_labels(labels, options, warnings)
            positions = locate_labelled(truth, entities)
    trusted_positions = None
    if options.trusted is not None:
        trusted_positions = locate_trusted(options.trusted, entities, options, warnings)

    baselines, signs, counts = arcs.baselines(), arcs.sign_matrix(), arcs.counts
    del arcs  # This frees memory for BP.
    fitted = fit_model(signs, options, trusted_positions)

    named = entities.columns()
    columns = {
        "entity": named.pop("entity"),
        "reputation": np.sign(fitted.log_odds).astype(np.int8),
        "probability": expit(fitted.log_odds),
        "log_odds": fitted.log_odds,
    }
    judged, verdicts = judge(*count_received(signs))
    # New columns go last, so that programs which count columns keep working.
    columns |= dict(baselines.items()) | fitted.columns | named | dict(judged.items())
    table = pd.DataFrame(columns, copy=False)
    summary |= counts | fitted.summary | {"scores": None, "file": _file_name(source)}
    summary["verdicts"] = verdicts | {"worst": most_clearly_bad(table)}
    if labels is not None:
        summary["scores"] = score_against_labels(
            table, truth, positions, options.neutral, positive_share(counts)
        )
    warnings += fitted.warnings + contradiction_warnings(table, options.model)
    summary["warnings"] = warnings + misfit_warnings(fitted)
    return Reputations(table, summary, entities, fitted)


def _file_name(source: Source) -> str | None:
    """The file's name without its folder, or None if the source is not a path."""
    return Path(source).name if isinstance(source, str | os.PathLike) and source != "-" else None
