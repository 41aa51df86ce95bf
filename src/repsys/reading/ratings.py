"""A user's ratings, and the true labels to score a result against."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from repsys.reading.entities import Entities, take_entities
from repsys.reading.options import Column, ReadOptions
from repsys.reading.sources import Source, read_rows
from repsys.support import progress
from repsys.support.errors import InputError


@dataclass(frozen=True)
class Ratings:
    """The rows as they were read."""

    entities: Entities
    columns: dict[str, np.ndarray]  # rater and ratee as numbers, rating, and perhaps time
    undirected: bool
    neutral: float
    spare: list[int]  # the columns, from 1, that could be the rating if position chose it

    def where(self, chosen: np.ndarray | slice) -> Self:
        """The chosen rows, among the same entities."""
        return replace(self, columns={name: c[chosen] for name, c in self.columns.items()})


def read_ratings(
    source: Source, options: ReadOptions, time: Column = None
) -> tuple[Ratings, dict[str, Any]]:
    """The rows, and the part of a summary that says how they were read."""
    wanted = {"rater": options.rater, "ratee": options.ratee, "rating": options.rating}
    with progress.shown("reading"):
        rows = read_rows(source, wanted | ({} if time is None else {"time": time}), options)
    entities, columns = take_entities(rows)
    warnings = rows.warnings

    # Gephi's Type column can mark single rows as undirected.
    mutual = columns.pop("mutual", np.False_)
    undirected = options.undirected or rows.undirected or bool(mutual.all())
    if mutual.any() and not undirected:
        reverse = columns | {"rater": columns["ratee"], "ratee": columns["rater"]}
        columns = {name: np.append(c, reverse[name][mutual]) for name, c in columns.items()}
        warnings.append(f"{mutual.sum():,} undirected rows among directed ones count as two each")
    summary = {
        "columns": rows.columns,
        "undirected": undirected,
        "bipartite": rows.bipartite,
        "skipped_lines": rows.skipped,
        "entities": len(entities),
        "warnings": warnings,
    }
    spare = [index + 1 for index in rows.spare if options.rating is None]
    return Ratings(entities, columns, undirected, options.neutral, spare), summary


def read_labels(source: Source, options: ReadOptions, warnings: list[str]) -> pd.Series:
    """Whether each labelled entity is reliable, indexed by id."""
    own_layout = options.model_copy(update={"delimiter": None, "sheet": None, "skip_lines": None})
    rows = read_rows(source, {"entity": None, "label": None}, own_layout)
    warnings += [f"in the labels, {warning}" for warning in rows.warnings]
    ids, columns = rows.take()
    labels = pd.Series(columns["label"], index=ids.take(columns["entity"]).to_pandas())
    odd = labels[~labels.isin([1, -1 if (labels == -1).any() else 0])]
    if len(odd):
        raise InputError(
            f"{odd.index[0]!r} has the label {odd.iloc[0]:g}; labels are +1 and -1, or 1 and 0"
        )
    reliable = labels > 0
    both = reliable.index[reliable].intersection(reliable.index[~reliable])
    if len(both):
        raise InputError(f"{both[0]!r} is labelled both reliable and unreliable")
    return reliable[~reliable.index.duplicated()]
