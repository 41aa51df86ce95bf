import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from repsys.experiments.scoring import aucs, errors


@pytest.mark.parametrize("n", [20, 100, 256, 257])
def test_auc_is_mann_and_whitney_s_statistic(n):
    rng = np.random.default_rng(0)
    truth = rng.choice(np.array([-1, 1], np.int8), (6, n))
    scores = np.round(truth + 2 * rng.normal(size=truth.shape))  # with many ties
    scores[scores > 3] = np.inf
    truth[0], truth[1] = 1, -1
    expected = [
        mannwhitneyu(s[t > 0], s[t < 0]).statistic / ((t > 0).sum() * (t < 0).sum())
        for s, t in zip(scores[2:], truth[2:], strict=True)
    ]
    assert aucs(scores, truth) == pytest.approx([np.nan, np.nan, *expected], nan_ok=True)


def test_a_tie_is_half_an_error():
    odds = np.array([[3.0, 0.5, 1 + 1e-15, 2.0]])
    assert errors(odds, 1.0, np.array([[1, 1, 1, 1]], np.int8)) == 1.5 / 4


@pytest.mark.parametrize("n", [100, 300])
def test_scores_that_differ_by_rounding_tie(n):
    rng = np.random.default_rng(0)
    truth = rng.choice(np.array([-1, 1], np.int8), (3, n))
    scores = np.round(truth + rng.normal(size=truth.shape)) + 0.3
    nudged = scores * (1 + 2.0**-52 * rng.integers(-50, 50, scores.shape))
    assert (aucs(nudged, truth) == aucs(scores, truth)).all()
