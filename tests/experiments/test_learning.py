"""EM on planted networks."""

import itertools
import math

import numpy as np
import pandas as pd
import pytest
from planting import plant
from scipy.optimize import minimize_scalar

from repsys import learn
from repsys.inference.sequential.directed import DirectedModel
from repsys.inference.sequential.em import fit
from repsys.inference.sequential.likelihoods import PaperModel
from repsys.inference.sequential.network import connect, connect_mutual
from repsys.ratings.generate import generate
from repsys.ratings.infer import infer

TABLE = np.array([[0.95, 0.15], [0.5, 0.9]])


def directed_ratings(table, q, n=3000, rows=30_000):
    rng = np.random.default_rng(0)
    bad = (rng.random(n) > q).astype(int)
    raters, ratees = np.divmod(rng.choice(n * n, rows, replace=False), n)
    signs = np.where(rng.random(rows) < table[bad[raters], bad[ratees]], 1, -1)
    return pd.DataFrame({"rater": raters, "ratee": ratees, "rating": signs}).query("rater != ratee")


@pytest.mark.parametrize("kinds", [range(9), [0, 8], [1, 3, 5, 7]], ids=["all", "mutual", "lone"])
@pytest.mark.parametrize("honesty", [0.2, 1.5, 30, 1e6])
def test_m_step_maximises_the_expected_log_likelihood(kinds, honesty):
    pairs = np.zeros((9, 2, 2))
    pairs[kinds] = np.random.default_rng(0).random((len(kinds), 2, 2)) + 0.5
    pairs[PaperModel(0.9, 0.5).likelihoods() > 0.5] *= honesty

    def cost(log_doubt):
        return -np.sum(pairs * np.log(PaperModel(1 - math.exp(log_doubt), 0.5).likelihoods()))

    best = minimize_scalar(cost, bounds=(-27, math.log(0.5)), options={"xatol": 1e-10})
    assert PaperModel(0.7, 0.5).fitted(pairs).p == pytest.approx(1 - math.exp(best.x), abs=1e-6)


def test_em_recovers_parameters_and_the_error_of_knowing_them():
    result = learn(p=0.85, q=0.6, p_hat=0.97, q_hat=0.6, n=20_000, degree=3, runs=4, seed=0)
    assert result["p_learnt"] == pytest.approx(0.85, abs=0.01)
    assert result["q_learnt"] == pytest.approx(0.6, abs=0.01)
    assert result["penalty"] > 0.05
    assert abs(result["residual"]) < 0.005
    assert result["residual"] == pytest.approx(result["error"] - result["known_error"])
    assert result["converged"] == 1


@pytest.mark.parametrize(("p", "p_hat"), list(itertools.product([0.5, 1], repeat=2)))
def test_learn_is_finite_at_the_corners(p, p_hat):
    result = learn(p=p, q=0.6, p_hat=p_hat, q_hat=0.6, n=50, degree=3, runs=2, seed=0)
    assert len(result) == 8 + 16
    assert all(map(math.isfinite, result.values()))


def test_ties_are_half_an_error():
    result = learn(p=0.9, q=0.5, p_hat=0.9, q_hat=0.5, n=50, degree=3, runs=1, seed=0)
    assert (result["known_error"], result["known_error_se"]) == (0.5, None)


def test_lone_ratings_are_right_with_the_documented_chance():
    right = 3 / 4  # √p / (√p + √(1 − p)) at p = 0.9
    ratings = directed_ratings(np.array([[right, 1 - right], [1 - right, right]]), 0.7)
    assert infer(ratings).summary["p"] == pytest.approx(0.9, abs=0.01)


def test_directed_model_recovers_its_table():
    summary = infer(directed_ratings(TABLE, 0.8), model="directed").summary
    assert np.array(summary["table"]) == pytest.approx(TABLE, abs=0.03)
    assert summary["q"] == pytest.approx(0.8, abs=0.03)
    assert summary["warnings"] == []


def test_reliable_means_better_rated_wherever_em_starts():
    ratings = directed_ratings(TABLE, 0.8)
    network = connect(3000, ratings.rater, ratings.ratee, ratings.rating)
    instance = plant(p=0.9, q=0.7, n=2000, seed=0)
    mutual = connect_mutual(2000, instance.pairs, instance.ratings)
    for net, start in [(network, DirectedModel(TABLE, 0.8)), (mutual, PaperModel(0.9, 0.7))]:
        one, other = (
            fit(net, model, learn_ratings=True, learn_q=True) for model in (start, start.mirrored())
        )
        assert other.log_odds == pytest.approx(one.log_odds, abs=1e-6)
        assert other.free_energy == pytest.approx(one.free_energy)
        assert other.model.q == pytest.approx(start.q, abs=0.04)


@pytest.mark.parametrize(
    ("fixed", "free", "truth"), [({"p": 0.9}, "q", 0.7), ({"q": 0.7}, "p", 0.9)]
)
def test_only_what_is_not_given_is_learnt(fixed, free, truth):
    summary = infer(generate(n=5000, p=0.9, q=0.7)[0], **fixed).summary
    assert summary.items() >= fixed.items()
    assert summary["learnt"] == [free]
    assert summary[free] == pytest.approx(truth, abs=0.02)
    assert summary["identified"]


@pytest.mark.parametrize(
    ("planted", "options", "warning"),
    [
        ({"p": 0.5}, {}, "cannot identify the parameters"),
        ({"degree": 1}, {}, "cannot identify the parameters"),  # only (2p − 1)(2q − 1)² shows
        ({}, {"p": 0.5}, "cannot identify the parameters"),
        ({"p": 0.97, "q": 0.5}, {}, "may be reversed"),
        ({}, {"p": 0.9, "q": 0.5}, "every entity is a tie"),
        ({}, {"max_sweeps": 3}, "did not converge"),
        ({"p": 0.6}, {"p": 0.99, "q": 0.6, "max_sweeps": 200}, "did not converge"),
        ({}, {"model": "directed"}, "use --model paper"),
    ],
)
def test_doubtful_results_say_so(planted, options, warning):
    summary = infer(generate(**planted)[0], **options).summary
    assert any(warning in text for text in summary["warnings"])
