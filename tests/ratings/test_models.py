"""The roles model, trust and predictions, as `infer` offers them."""

import itertools
import json

import numpy as np
import pandas as pd
import pytest

from repsys import InputError, generate, infer
from repsys.ratings.summary import render_summary
from repsys.support import progress

TRUSTED = [101, 102, 103, 104, 105]


def test_roles_find_the_frauds(market):
    result = infer(market, model="roles")
    table = result.table
    is_fraud = table.entity.astype(int) < 60
    assert table.approval[is_fraud].mean() == pytest.approx(0.25 * 0.95, abs=0.04)
    assert table.approval[~is_fraud].mean() == pytest.approx(0.97 * 0.95, abs=0.02)
    assert np.mean((table.reputation < 0) == is_fraud) > 0.98
    assert table.sort_values("log_odds").approval.is_monotonic_increasing
    assert result.summary["positive_share"] == pytest.approx(np.mean(market.rating > 0))
    assert (table.reputation == np.sign(table.approval - np.mean(market.rating > 0))).all()
    assert "roles, 40 sweeps" in render_summary(json.loads(json.dumps(result.summary)))

    shuffled = infer(market.sample(frac=1, random_state=0), model="roles")
    pd.testing.assert_frame_equal(shuffled.table, table, check_exact=True)
    harsh, kind = range(100, 400, 10), range(101, 400, 10)
    assert result.predict(harsh, 222).mean() == pytest.approx(0.485, abs=0.08)
    assert result.predict(kind, 222).mean() == pytest.approx(0.97, abs=0.03)


def test_roles_predict_that_a_rating_is_returned():
    ratings = generate(n=400, p=0.5)[0]  # coin tosses, but the same both ways
    lone, others = ratings[:100:2], ratings.drop(range(1, 100, 2))
    chances = infer(others, model="roles").predict(lone.ratee, lone.rater)
    assert np.mean((chances > 0.5) == (lone.rating > 0)) == 1


def test_roles_say_when_they_find_nothing():
    ratings = generate(n=16, q=0.5, degree=7)[0]
    assert "about the same approval" in infer(ratings, model="roles").summary["warnings"][0]


def test_predictions_of_the_two_class_models():
    result = infer([("a", "b", 1), ("c", "c", -1), ("d", "d", 1)], p=0.9, q=0.7)
    assert result.predict("c", "d") == pytest.approx(0.58 * 0.9 + 0.42 * 0.1)  # 0.58 are alike
    assert result.predict([], "d").shape == (0,)
    with pytest.raises(InputError, match="the ratee 'e' is not in the ratings"):
        result.predict("a", ["b", "e"])
    with pytest.raises(InputError, match="3 raters but 2 ratees"):
        result.predict(["a", "b", "c"], ["a", "b"])


@pytest.mark.slow
def test_trust_defeats_fakes_that_move_everybody_without_it(market):
    fakes, targets = range(1000, 1060), [1, 2, 201, 202]
    rows = [(a, b, 1) for a, b in itertools.permutations(fakes, 2) if (a - b) % 6 == 0]
    rows += [(fake, target, 1 if target < 60 else -1) for fake in fakes for target in targets]
    camouflage = market.sample(20 * len(fakes), random_state=0).assign(rater=np.repeat(fakes, 20))
    attacked = pd.concat([market, camouflage, pd.DataFrame(rows, columns=market.columns[:3])])

    def shifts(**options):
        before, after = (infer(r, model="roles", **options).table for r in (market, attacked))
        return (after.approval - before.approval)[targets].abs(), after

    assert shifts()[0][[201, 202]].min() > 0.1
    moved, table = shifts(trusted=TRUSTED)
    assert moved.max() < 0.02
    assert table.weight[400:].max() == 0
    assert table.weight[TRUSTED].min() == 1


def test_trusted_from_a_file(market, tmp_path):
    (tmp_path / "trusted").write_text('# founders\n101\n\n "102" \nnobody\n', encoding="utf-16")
    result = infer(market, model="roles", max_sweeps=2, trusted=tmp_path / "trusted")
    expected = infer(market, model="roles", max_sweeps=2, trusted=np.array([102.0, 101.0]))
    pd.testing.assert_frame_equal(result.table, expected.table)
    assert result.summary["warnings"] == [
        "the trusted id 'nobody' is not in the ratings (1 in all)"
    ]
    assert "Trusted:   2 entities" in render_summary(result.summary)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trusted": []}, "there is no id"),
        ({"trusted": 5}, "a file or a list of ids"),
        ({"trusted": ["x"]}, "none occurs in the ratings"),
        ({"trusted": ["c"]}, "rated nobody"),
        ({"trusted": "gone.txt"}, "gone.txt: no such file"),
        ({"trusted": ["a"], "bipartite": True}, "nobody rates the raters"),
    ],
)
def test_useless_trusted(options, message):
    with pytest.raises(InputError, match=message):
        infer([("a", "b", 1), ("b", "c", -1)], model="roles", **options)


@pytest.mark.parametrize("model", ["paper", "roles"])
def test_fits_report_progress(market, monkeypatch, model):
    shares = []
    monkeypatch.setattr(progress, "report", lambda done, total: shares.append(done / total))
    infer(market, model=model)
    assert shares[0] < 0.5
    assert shares[-1] == pytest.approx(1)


def test_the_directed_model_is_not_reversed_by_a_minority_that_is_liked_better():
    """The unreliable praise only each other, and the reliable are right seven times in ten."""
    rng = np.random.default_rng(0)
    is_reliable = rng.random(2000) < 0.68
    raters, ratees = np.divmod(rng.choice(2000**2, 12_000, replace=False), 2000)
    is_alike = is_reliable[raters] == is_reliable[ratees]
    is_true = ~is_reliable[raters] | (rng.random(len(raters)) < 0.7)
    ratings = np.column_stack([raters, ratees, np.where(is_alike == is_true, 1, -1)])
    table = infer(ratings.tolist(), model="directed").table
    assert ((table.reputation > 0) == is_reliable[table.entity.astype(int)]).mean() > 0.9
