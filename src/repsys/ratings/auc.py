"""ROC AUC, with a standard error for ratings that share raters and ratees."""

import numpy as np

from repsys.reading.entities import number_pairs
from repsys.support.arrays import Floats


def roc_auc(scores: Floats, is_good: np.ndarray) -> float | None:
    """The chance that a good case outscores a bad one, with ties counting half.

    It is None if all cases are of one kind.
    """
    return None if is_good.all() or not is_good.any() else auc_and_influence(scores, is_good)[0]


def auc_and_influence(scores: Floats, is_good: np.ndarray) -> tuple[float, Floats]:
    """The AUC, and each case's influence: its term in the AUC's error (DeLong's components).

    The influences have the shape of `scores`. To get those of the difference between two AUCs on
    the same cases, subtract one array from the other.
    """
    good, bad = scores[is_good], scores[~is_good]
    wins, losses = _share_below(good, bad), 1 - _share_below(bad, good)
    auc = float(wins.mean())
    influence = np.empty(len(scores))
    influence[is_good], influence[~is_good] = (wins - auc) / len(good), (losses - auc) / len(bad)
    return auc, influence


def standard_error(influence: Floats, raters: np.ndarray, ratees: np.ndarray) -> float:
    """The standard error of an AUC, where ratings that share an entity may be correlated.

    Each array has an entry per rating. The variance sums the product of the influences of any two
    ratings with an entity in common. Squaring each entity's total does that, but counts twice the
    ratings that have both entities in common, so the squares of the pairs' totals are subtracted.
    """
    by_entity = np.bincount(np.append(raters, ratees), np.tile(influence, 2))
    by_pair = np.bincount(number_pairs(raters, ratees, ordered=False), influence)
    within_pairs = by_pair @ by_pair
    # With few entities the estimate is noisy, so it may not fall below that for independent pairs.
    return float(np.sqrt(max(by_entity @ by_entity - within_pairs, within_pairs)))


def _share_below(scores: Floats, others: Floats) -> Floats:
    """For each score, the share of `others` that are smaller, with ties counting half."""
    others = np.sort(others)
    ranks = np.searchsorted(others, scores, "left") + np.searchsorted(others, scores, "right")
    return ranks / (2 * len(others))
