"""The error (eq. 7) and the AUC of a method's scores, for each run of a batch.

`scores` and `truth` have shape (runs, n), and the results have shape (runs,). The error is `error`
of the_paper.py. The AUC is the Mann–Whitney count over all pairs of a +1 and a −1. The code looks
different because:

- scores that differ by rounding alone count as tied, so that every CPU gives the same result;
- on a small network all pairs are compared, in padded loops without branches, which vectorise;
- on a large network both classes are sorted, and the pairs are counted in one pass.
"""

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.support.arrays import Floats, Signs

_ABSOLUTE_TIE = 1e-13  # A score this close to `even` differs from it by rounding alone.
_RELATIVE_TIE = 1e-12  # Two scores whose ratio is this close to 1 differ by rounding alone.
MAX_PAIRWISE_N = 256  # Up to this n, comparing all pairs is faster than sorting.
_BLOCK = 16  # Loops are padded to a multiple of this, so that they need only vector instructions.


@kernel
def errors(scores: Floats, even: float, truth: Signs) -> Floats:
    """ε = (1 − r̂·r/n)/2, with r̂ = sgn(score − even): a tie is half an error."""
    runs, n = scores.shape
    result = np.empty(runs)
    for run in range(runs):
        overlap = 0
        for i in range(n):
            lead = scores[run, i] - even
            overlap += (int(lead > _ABSOLUTE_TIE) - int(lead < -_ABSOLUTE_TIE)) * truth[run, i]
        result[run] = (1 - overlap / n) / 2
    return result


def aucs(scores: Floats, truth: Signs) -> Floats:
    """The area under the ROC curve: the chance that a +1 outscores a −1, a tie counting half.

    It is NaN for a run in which either class is empty.
    """
    if scores.shape[1] <= MAX_PAIRWISE_N:
        return _aucs_by_pairs(scores, truth)
    return np.array([_auc_by_sorting(*run) for run in zip(scores, truth, strict=True)])


@bare_kernel
def _ties_with(score: float) -> tuple[float, float]:
    """The lowest and the highest score that differ from this one by rounding alone.

    Scores that are equal in exact arithmetic are common, and each CPU may round them its own way.
    """
    one, other = score * (1 - _RELATIVE_TIE), score * (1 + _RELATIVE_TIE)
    return min(one, other), max(one, other)


@kernel
def _aucs_by_pairs(scores: Floats, truth: Signs) -> Floats:
    """`aucs`, by comparing each score of a +1 (`high`) with each score of a −1 (`low`)."""
    runs, n = scores.shape
    result, high, low = np.empty(runs), np.empty(n), np.empty(n + _BLOCK)
    for run in range(runs):
        highs = lows = 0
        for i in range(n):  # Write each score to both lists, but lengthen only the right one.
            high[highs] = low[lows] = scores[run, i]
            highs += truth[run, i] > 0
            lows += truth[run, i] < 0
        low[lows : lows + _BLOCK] = np.nan  # The padding compares as neither lower nor higher.
        lead = 0
        for i in range(highs):
            lowest, highest = _ties_with(high[i])
            for j in range((lows + _BLOCK - 1) & -_BLOCK):
                lead += int(lowest > low[j]) - int(highest < low[j])
        result[run] = (1 + lead / (highs * lows)) / 2
    return result


def _auc_by_sorting(scores: Floats, truth: Signs) -> float:
    """The AUC of one run, whose arrays have shape (n,)."""
    high, low = np.sort(scores.compress(truth > 0)), np.sort(scores.compress(truth < 0))
    return _half_wins(high, low) / (2 * high.size * low.size) if high.size and low.size else np.nan


@bare_kernel
def _half_wins(high: Floats, low: Floats) -> int:
    """The sum over all pairs of two sorted arrays of 2 where `high` wins, and 1 for a tie."""
    count = below = not_above = 0
    for score in high:
        lowest, highest = _ties_with(score)
        while below < low.size and low[below] < lowest:
            below += 1
        not_above = max(not_above, below)
        while not_above < low.size and low[not_above] <= highest:
            not_above += 1
        count += below + not_above
    return count
