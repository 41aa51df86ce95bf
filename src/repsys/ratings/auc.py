"""ROC AUC, with a standard error for ratings that share raters and ratees."""

import numpy as np

from repsys.arrays import Floats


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
    """Clustered both ways, since ratings by one rater, or of one ratee, err together."""
    by_rater, by_ratee = (np.square(np.bincount(c, influence)).sum() for c in (raters, ratees))
    alone = np.square(influence).sum()
    return float(np.sqrt(max(by_rater + by_ratee - alone, by_rater, by_ratee, alone)))


def _share_below(scores: Floats, others: Floats) -> Floats:
    others = np.sort(others)
    ranks = np.searchsorted(others, scores, "left") + np.searchsorted(others, scores, "right")
    return ranks / (2 * len(others))
