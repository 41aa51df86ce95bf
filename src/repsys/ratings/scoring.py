"""Scoring a model and the baselines against true labels."""

from typing import Any

import numpy as np
import pandas as pd

from repsys.ratings.auc import roc_auc
from repsys.reading.entities import Entities
from repsys.support.arrays import Floats, Integers
from repsys.support.errors import InputError


def locate_labelled(labels: pd.Series, entities: Entities) -> Integers:
    """Each labelled entity's row in the table, or −1 if it does not occur in the ratings.

    In a bipartite file an id may be both a rater and a ratee. The label is then the ratee's.
    """
    as_rater, as_ratee = (entities.locate(labels.index.tolist(), s) for s in ("rater", "ratee"))
    positions = np.where(as_ratee < 0, as_rater, as_ratee)
    if (positions < 0).all():
        raise InputError(
            f"no labelled entity occurs in the ratings; ids are compared as text, "
            f"such as {labels.index[0]!r} here and {entities.ids[0].as_py()!r} there"
        )
    return positions


def score_against_labels(
    table: pd.DataFrame, labels: pd.Series, positions: Integers, neutral: float, usual: float
) -> dict[str, Any]:
    """Error and ROC AUC of each method, on the labelled entities that occur in the ratings.

    `positions` comes from `locate_labelled`, and `usual` is the network's share of positive
    ratings. Each score is shifted so that a positive one means reliable.
    """
    found = positions >= 0
    rows, reliable = table.iloc[positions[found]], labels.to_numpy()[found]
    methods = {
        "bp": rows["log_odds"].to_numpy(),
        "majority": rows["net_votes"].to_numpy(),
        "mean_rating": (rows["mean_rating"] - neutral).fillna(0).to_numpy(),
        "smoothed_share": (rows["smoothed_share"] - usual).to_numpy(),
    }
    return {"labelled": len(rows), "absent": len(labels) - len(rows)} | {
        name: {"error": error_rate(scores, reliable), "auc": roc_auc(scores, reliable)}
        for name, scores in methods.items()
    }


def error_rate(scores: Floats, reliable: np.ndarray) -> float:
    """The share of wrong signs. A tie is half an error."""
    return float(1 - np.mean(np.sign(scores) * np.where(reliable, 1, -1))) / 2
