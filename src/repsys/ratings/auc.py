"""ROC AUC, with a standard error for ratings that share raters and ratees."""

import numpy as np

from repsys.reading.entities import number_pairs
from repsys.support.arrays import Floats


def roc_auc(scores: Floats, is_good: np.ndarray) -> float | None:
    """The chance that a good case outscores a bad one, with ties counting half."""
    return None if is_good.all() or not is_good.any() else auc_and_influence(scores, is_good)[0]


def auc_and_influence(scores: Floats, is_good: np.ndarray) -> tuple[float, Floats]:
    """The AUC, and each case's term in its error (DeLong's components).

    Influences add, so those of a difference between two AUCs are the difference of theirs.
    """
    good, bad = scores[is_good], scores[~is_good]
    wins, losses = _share_below(good, bad), 1 - _share_below(bad, good)
    auc = float(wins.mean())
    influence = np.empty(len(scores))
    influence[is_good], influence[~is_good] = (wins - auc) / len(good), (losses - auc) / len(bad)
    return auc, influence


def standard_error(influence: Floats, raters: np.ndarray, ratees: np.ndarray) -> float:
    """Allows any two ratings with an entity in common to err together.

    Summing by entity meets two ratings of one pair twice, so the sum by pair is taken off.
    """
    by_entity = np.bincount(np.append(raters, ratees), np.tile(influence, 2))
    by_pair = np.bincount(number_pairs(raters, ratees, ordered=False), influence)
    alone = by_pair @ by_pair  # also the floor, as the difference is noisy for few entities
    return float(np.sqrt(max(by_entity @ by_entity - alone, alone)))


def _share_below(scores: Floats, others: Floats) -> Floats:
    others = np.sort(others)
    ranks = np.searchsorted(others, scores, "left") + np.searchsorted(others, scores, "right")
    return ranks / (2 * len(others))
