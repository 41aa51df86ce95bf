"""Held-out ratings tell which score to believe."""

import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy.stats import bernoulli

from repsys import InputError, compare, generate, infer
from repsys.cli import main
from repsys.ratings.auc import roc_auc


def test_forecast_equals_infer_on_the_earlier_rows(market):
    result = compare(market, time="time", holdout=0.25, trusted=[101, 102])
    cut = market.time.quantile(0.75)
    earlier, later = market[market.time <= cut], market[market.time > cut]
    assert result.summary["held_out"] == len(later)
    aucs, good = result.table.set_index(["task", "method"]).auc, later.rating.to_numpy() > 0

    def auc(scores):
        return pytest.approx(roc_auc(np.asarray(scores), good), abs=1e-12)

    for method, options in {
        "directed": {"model": "directed"},
        "roles_trusted": {"model": "roles", "trusted": [101, 102]},
    }.items():
        fitted = infer(earlier, **options)
        rated = fitted.table.iloc[later.ratee]
        assert aucs["score", method] == auc(rated.log_odds)
        assert aucs["pair", method] == auc(fitted.predict(later.rater, later.ratee))
    assert aucs["score", "smoothed_share"] == auc(rated.smoothed_share)
    assert aucs["score", "chance"] == auc(rated.chance)

    def log_loss(chances):
        return pytest.approx(-bernoulli.logpmf(good, chances).mean(), rel=1e-9)

    losses = result.table.set_index(["task", "method"]).log_loss
    assert losses["score", "chance"] == log_loss(rated.chance)  # So its prior saw no later row.
    assert losses["score", "smoothed_share"] == log_loss(rated.smoothed_share)
    assert losses["score", "roles_trusted"] == log_loss(rated.approval)
    assert losses["pair", "roles_trusted"] == log_loss(fitted.predict(later.rater, later.ratee))
    directed = infer(earlier, model="directed")
    approvals = np.array([directed.predict(earlier.rater, j).mean() for j in range(400)])
    assert losses["score", "directed"] == log_loss(approvals[later.ratee])
    assert losses.index[losses.isna()].get_level_values(1).sort_values().tolist() == [
        "mean_rating",
        "net_votes",
    ]
    assert result.summary["constant_log_loss"] == log_loss(np.mean(earlier.rating > 0))


def test_a_notebook_shows_the_ranking_with_names_escaped(market):
    result = compare(market[:1000].rename(columns={"time": "<i>"}), time="<i>")
    assert f"{result.table.method[0]:18}{result.table.auc[0]:.3f}" in repr(result)
    assert "time = '<i>'" in repr(result)
    assert ElementTree.fromstring(result._repr_html_()).find("pre").text == repr(result)


@pytest.mark.slow
def test_the_true_model_wins_beyond_noise(market):
    pairs = compare(market).table.query("task == 'pair'").set_index("method")
    assert pairs.index[0] == "roles"
    assert pairs.beyond_noise.to_dict() == {"roles": False, "directed": True, "paper": True}

    ratings = generate(n=1000, p=0.9, q=0.55, degree=6)[0]
    table = compare(ratings).table.set_index(["task", "method"])
    assert table.auc_low["pair", "paper"] > 0.8
    assert not table.beyond_noise[:, "paper"].any()


@pytest.mark.parametrize("undirected", [False, True])
def test_held_out_ratings_do_not_leak_through_repeats(market, undirected):
    noise = market[:2000].assign(rating=np.random.default_rng(0).choice([-1, 1], 2000))
    again = noise.rename(columns={"rater": "ratee", "ratee": "rater"}) if undirected else noise
    table = compare(pd.concat([noise, again]), undirected=undirected).table
    assert table.auc.max() < 0.57


@pytest.mark.slow
def test_rows_may_come_in_any_order_and_times_as_dates(market):
    few = market[:1500]
    shuffled = few.sample(frac=1, random_state=0)
    pd.testing.assert_frame_equal(compare(shuffled).table, compare(few).table)
    assert not compare(few, seed=1).table.equals(compare(few).table)
    dated = shuffled.assign(time=pd.to_datetime(shuffled.time, unit="h", utc=True))
    expected = compare(few, time=4).table
    forms = None, "%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M", "%d %b %Y %H:%M"
    for source in dated, *(io.StringIO(dated.to_csv(date_format=form)) for form in forms):
        pd.testing.assert_frame_equal(compare(source, time="time").table, expected)


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["2024-01-02", "01/02/2024"], "row 2: the time is not a date such as"),
        (["03/02/2024", "01/02/2024"], "row 1: in '03/02/2024' the day or the month may"),
        (["1", "soon"], "row 2: the time is not a number"),
        ([1, None], "row 2: the time is missing"),
        ([1, 1], "share the last time"),
    ],
)
def test_useless_times(times, message):
    with pytest.raises(InputError, match=message):
        compare({"rater": [1, 2], "ratee": [2, 1], "rating": [1, -1], "t": times}, time="t")


def test_command(market, tmp_path, capsys):
    market[:2000].to_csv(source := tmp_path / "in.csv", index=False)
    assert main(["compare", str(source), "--time", "time", "-o", str(tmp_path / "out.csv")]) == 0
    printed, best = capsys.readouterr().out, pd.read_csv(tmp_path / "out.csv").iloc[0]
    assert f"{best.auc:.3f}  {best.auc_low:.3f} to {best.auc_high:.3f}" in printed
    assert f"{best.auc_high:.3f}  {best.log_loss:.3f}\n" in printed
    assert f"Rank by:   {best.method}" in printed
