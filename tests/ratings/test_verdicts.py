"""The Beta model against a naive version, and what its verdicts promise."""

import itertools
import json
from math import exp, log
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.stats import beta

from repsys import infer
from repsys.ratings.verdicts import contradiction_warnings, fit_prior, judge


def draw(a, b, entities, seed=0):
    """Counts of positive and negative ratings, and the true chances, from the model itself."""
    rng = np.random.default_rng(seed)
    chances, received = rng.beta(a, b, entities), rng.geometric(0.1, entities) - 1
    positive = rng.binomial(received, chances)
    return positive, received - positive, chances


def naive_prior(positive, negative):
    """Predict the ratings one at a time, and search without gradients."""
    start = log(2), log((sum(positive) + 1) / (sum(negative) + 1))

    def prior(point):
        k, m = exp(point[0]), 1 / (1 + exp(-point[1]))
        return k * m, k * (1 - m)

    def loss(point):
        a, b = prior(point)
        total = sum((x - x0) ** 2 / 2 for x, x0 in zip(point, start, strict=True))
        for u, d in zip(positive, negative, strict=True):
            ratings = [True] * u + [False] * d
            for i, is_positive in enumerate(ratings):
                others = ratings[:i] + ratings[i + 1 :]
                chance = (sum(others) + a) / (len(others) + a + b)
                total -= log(chance if is_positive else 1 - chance)
        return total

    return prior(minimize(loss, start, method="Nelder-Mead", tol=1e-8).x)


@pytest.mark.parametrize(
    ("positive", "negative"),
    [draw(1.4, 0.2, 60)[:2], draw(3, 5, 60)[:2], ([1], [0]), ([0, 0], [9, 2]), ([30, 0], [0, 30])],
)
def test_against_a_naive_version(positive, negative):
    u, d = np.array(positive), np.array(negative)
    a, b = naive_prior(u.tolist(), d.tolist())
    table, summary = judge(u, d)
    assert summary["prior"] == pytest.approx([a, b], rel=1e-4)
    line = summary["line"]
    assert (1 - line) * u.sum() == pytest.approx(2 * line * d.sum())  # twice the usual odds
    posterior = beta(u + a, d + b)
    low, high = posterior.interval(0.9)
    expected = np.transpose([posterior.mean(), low, high])
    assert table[["chance", "chance_low", "chance_high"]].values == pytest.approx(
        expected, abs=1e-5
    )
    assert list(table.verdict == "good") == list((low > line) & (u > line * (u + d)))
    assert list(table.verdict == "bad") == list((high < line) & (u < line * (u + d)))
    assert all(summary[v] == (table.verdict == v).sum() for v in ("good", "bad", "undecided"))


@pytest.mark.parametrize(("a", "b"), [(1.4, 0.4), (19, 0.6), (2, 5)])
def test_a_planted_prior_is_recovered_and_its_intervals_cover(a, b):
    positive, negative, chances = draw(a, b, 200_000)
    table, summary = judge(positive, negative)
    assert summary["prior"] == pytest.approx([a, b], rel=0.05)
    assert np.mean(chances < table.chance_low) == pytest.approx(0.05, abs=0.005)
    assert np.mean(chances > table.chance_high) == pytest.approx(0.05, abs=0.005)


def test_the_prior_alone_never_decides():
    counts = list(itertools.product([0, 1, 40, 10**7], repeat=2))
    files = [np.transpose([*two, (0, 0)]) for two in itertools.combinations(counts, 2)]
    # Where all entities are alike the prior is narrow, and lies wholly above the line.
    alike = np.transpose([(8, 2)] * 5000 + [(0, 0), (0, 1), (1, 0)])
    # Where a few hubs get all the praise it lies wholly below.
    hubs = np.transpose([(5, 5)] * 5000 + [(10**5, 0), (0, 0), (1, 0)])
    for u, d in [*files, alike, hubs]:
        table, summary = judge(u, d)
        json.dumps(summary, allow_nan=False)
        assert table[["chance", "chance_low", "chance_high"]].stack().between(0, 1).all()
        assert (table.chance_low <= table.chance_high).all()
        assert "bad" not in set(table.verdict[d == 0])
        assert "good" not in set(table.verdict[u == 0])
        if not (u.any() and d.any()):
            assert set(table.verdict) == {"undecided"}
    for (u, d), side in (alike, 1), (hubs, -1):
        table, summary = judge(u, d)
        unrated = table[u + d == 0][["chance_low", "chance_high"]]
        assert (np.sign(unrated - summary["line"]) == side).all(axis=None)


def test_the_order_of_the_entities_does_not_change_a_digit():
    positive, negative, _ = draw(2, 1, 500)
    assert fit_prior(positive, negative) == fit_prior(positive[::-1], negative[::-1])


def test_the_counts_leave_out_what_was_set_aside():
    rows = [("a", "b", 5), ("a", "b", 2), ("c", "b", 3), ("b", "b", 1), ("d", "b", 1)]
    both_ways = infer(rows, neutral=3, undirected=True).table
    assert both_ways.positive_received.tolist() == [1, 1, 0, 0]
    assert both_ways.negative_received.tolist() == [0, 1, 0, 1]


def test_frauds_are_bad_whatever_the_model(market):
    result, roles = infer(market), infer(market, model="roles", max_sweeps=10)
    table, verdicts = result.table, result.summary["verdicts"]
    pd.testing.assert_frame_equal(table.loc[:, "verdict":], roles.table.loc[:, "verdict":])
    is_fraud = table.entity.astype(int) < 60
    assert np.mean(table.verdict[is_fraud] == "bad") > 0.9
    assert "good" not in set(table.verdict[is_fraud])
    assert "bad" not in set(table.verdict[~is_fraud])
    worst = table.sort_values("chance_high", kind="stable")[:5]
    assert verdicts["worst"] == worst[list(verdicts["worst"][0])].to_dict("records")
    assert "{good} good, {bad} bad, {undecided} undecided".format_map(verdicts) in repr(result)
    assert roles.summary["warnings"] == []


def test_spotless_sellers_and_unrated_buyers_are_not_bad():
    result = infer(Path(__file__).with_name("spotless_small_sellers.csv"), model="roles")
    harmed = result.table.query("reputation < 0 and negative_received == 0")
    assert len(harmed) == 30 + 198
    assert set(harmed.verdict) == {"undecided"}
    assert "228 of the 228 undecided entities with no" in result.summary["warnings"][-1]


@pytest.mark.parametrize(("verdict", "sign"), [("bad", 1), ("good", -1)])
@pytest.mark.parametrize(("against", "size", "warns"), [(5, 20, 1), (5, 21, 0), (4, 4, 0)])
def test_only_many_contradictions_get_a_warning(verdict, sign, against, size, warns):
    reputation = [sign] * against + [0] * (size - against)
    table = pd.DataFrame({"verdict": verdict, "reputation": reputation, "negative_received": 1})
    warnings = contradiction_warnings(table, "paper")
    assert [f"{against} of the {size} {verdict}" in text for text in warnings] == [True] * warns
