"""Scoring BP and the baselines against true labels."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from repsys.arrays import Floats
from repsys.errors import InputError
from repsys.ratings.options import InferOptions
from repsys.ratings.reading import Source, read_records


def read_labels(source: Source, options: InferOptions, warnings: list[str]) -> pd.Series:
    """Whether each labelled entity is reliable, indexed by id."""
    own_delimiter = options.model_copy(update={"delimiter": None})
    records = read_records(source, {"entity": None, "label": None}, own_delimiter)
    warnings += [f"in the labels, {warning}" for warning in records.warnings]
    ids, (positions,), values = records.take()
    labels = pd.Series(values, index=ids.take(positions).to_pandas())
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


def locate(labels: pd.Series, entities: pa.Array) -> np.ndarray:
    """Each labelled entity's position among the entities, or −1."""
    positions = pd.Index(entities.to_pandas()).get_indexer(labels.index)
    if (positions < 0).all():
        raise InputError(
            f"no labelled entity occurs in the ratings; ids are compared as text, "
            f"such as {labels.index[0]!r} here and {entities[0].as_py()!r} there"
        )
    return positions


def score(
    table: pd.DataFrame, labels: pd.Series, positions: np.ndarray, neutral: float
) -> dict[str, Any]:
    """Error and ROC AUC of each method, on the labelled entities that occur in the ratings."""
    found = positions >= 0
    rows, reliable = table.iloc[positions[found]], labels.to_numpy()[found]
    methods = {
        "bp": rows["log_odds"].to_numpy(),
        "majority": rows["net_votes"].to_numpy(),
        "mean_rating": (rows["mean_rating"] - neutral).fillna(0).to_numpy(),
    }
    return {"labelled": len(rows), "absent": len(labels) - len(rows)} | {
        name: {"error": error_rate(scores, reliable), "auc": roc_auc(scores, reliable)}
        for name, scores in methods.items()
    }


def error_rate(scores: Floats, reliable: np.ndarray) -> float:
    """The share of wrong signs. A tie is half an error."""
    return float(1 - np.mean(np.sign(scores) * np.where(reliable, 1, -1))) / 2


def roc_auc(scores: Floats, reliable: np.ndarray) -> float | None:
    """The chance that a reliable entity outscores an unreliable one, with ties counting half."""
    good, bad = scores[reliable], np.sort(scores[~reliable])
    if not len(good) or not len(bad):
        return None
    beaten = np.searchsorted(bad, good, "left") + np.searchsorted(bad, good, "right")
    return float(beaten.mean() / (2 * len(bad)))
