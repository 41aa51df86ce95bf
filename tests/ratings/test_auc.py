"""The AUC against counting pairs, and its standard error against repeated experiments."""

import numpy as np
import pytest

from repsys.ratings.auc import auc_and_influence, roc_auc, standard_error


def test_auc_against_counting_pairs():
    rng = np.random.default_rng(0)
    scores, is_good = rng.integers(-2, 3, 60), rng.random(60) < 0.6
    wins = (1 + np.sign(scores[is_good, None] - scores[~is_good])) / 2
    assert roc_auc(scores, is_good) == pytest.approx(wins.mean())
    assert roc_auc(scores, np.ones(60, bool)) is None


@pytest.mark.parametrize(("shared", "mirrored"), [(0, False), (0, True), (2, False)])
def test_standard_error_is_the_spread_over_experiments(shared, mirrored):
    rng = np.random.default_rng(0)
    results = []
    for _ in range(400):
        raters, ratees = rng.integers(100, size=(2, 2000))
        quality, kindness, mistake = rng.normal(size=(3, 100))
        truth = shared * (quality[ratees] + kindness[raters]) + rng.normal(size=2000)
        scores = truth + shared * mistake[ratees] + rng.normal(size=2000)
        if mirrored:
            raters, ratees = np.append(raters, ratees), np.append(ratees, raters)
            scores, truth = np.tile([scores, truth], 2)
        auc, influence = auc_and_influence(scores, truth > -1)
        results.append((auc, standard_error(influence, raters, ratees)))
    aucs, errors = np.transpose(results)
    assert errors.mean() == pytest.approx(aucs.std(), rel=0.15)
