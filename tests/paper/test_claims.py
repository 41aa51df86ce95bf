"""Each criterion holds on made-up tables that fit it, and fails once one of them is made wrong."""

import numpy as np
import pytest
from paper.made_up import changed, made_up_tables
from paper.spoilt import HAVE_SPOILT_TABLES, SPOILT, spoil

from repsys.paper.claims import errors, extensions, scorecard, stability
from repsys.paper.claims.scorecard import write_scorecard
from repsys.paper.claims.verdicts import Verdict


def judged(claim, tables):
    return claim.judge(made_up_tables() | tables)


@pytest.mark.parametrize(("claim", "wrong"), SPOILT, ids=[c.test.__name__ for c, _ in SPOILT])
def test_a_criterion_can_hold_and_can_fail(claim, wrong):
    assert judged(claim, {}).verdict is Verdict.HOLDS
    assert judged(claim, wrong()).verdict is Verdict.FAILS


def test_a_gap_that_closes_with_n_holds_only_for_large_n():
    assert judged(errors.nishimori, spoil("simulate_plane", p=0.7)).verdict is Verdict.LARGE_N


@pytest.mark.parametrize(
    ("claim", "study", "change", "missing"),
    [
        (errors.nishimori, "simulate_plane", {"runs": 20}, "runs × n ≥ 10,000"),
        (errors.nishimori, "cavity_plane", {"population": 500}, "population ≥ 2,000"),
        (errors.nishimori, "simulate_plane", {"q": 0.91}, "no cell in common"),
        (
            errors.lattice_beats_prior,
            "simulate_lattice",
            {"topology": "random"},
            "periodic lattice",
        ),
        (stability.stable_on_nishimori, "cavity_plane", {"p_hat": 0.99}, "p̂ = p"),
        (stability.threshold, "boundary_threshold", {"q": 0.6}, "q = 0.5"),
        (errors.majority_at_low_signal, "simulate_curves", {"p": 0.9}, "0.5 ≤ p ≤ 0.55"),
        (stability.mixed_by_optimism, "cavity_mismatch", {"p_hat": 0.5}, "0.94 ≤ p̂ ≤ 0.99"),
    ],
)
def test_an_unmet_premise_is_no_verdict_and_says_what_is_missing(claim, study, change, missing):
    verdict, measured, *_ = judged(claim, {study: changed(study, **change)})
    assert verdict is Verdict.UNKNOWN
    assert missing in measured


def test_noise_that_could_hide_a_gap_is_no_verdict():
    everywhere = spoil("simulate_plane", "error_se", to=0.05)
    assert judged(errors.nishimori, everywhere).verdict is Verdict.UNKNOWN
    (table,) = spoil("simulate_plane", by=0.1, p=0.7).values()
    table.loc[table.p == 0.7, "error_se"] = 0.05
    assert judged(errors.nishimori, {"simulate_plane": table}).verdict is Verdict.UNKNOWN


def test_a_gain_that_is_likely_but_unproven_is_no_verdict():
    noisy = spoil("simulate_noisy_nodes", "error_se", to=0.006, method="aware")
    assert judged(extensions.awareness_of_noise, noisy).verdict is Verdict.UNKNOWN


def test_a_missing_study_or_result_is_no_verdict():
    assert errors.nishimori.judge({}).verdict is Verdict.UNKNOWN
    older = spoil("simulate_noisy_nodes", "noisy_auc", to=np.nan)
    assert judged(extensions.noisy_nodes_found, older).verdict is Verdict.UNKNOWN


def test_the_margin_allows_for_the_number_of_cells():
    """3.6 standard errors are too many for one cell, and luck among 78."""
    tables = spoil("simulate_curves", "majority_error", 0.0018, p=0.8, q=0.7)
    assert judged(errors.majority_formula, tables).verdict is Verdict.HOLDS
    alone = {name: table[(table.p == 0.8) & (table.q == 0.7)] for name, table in tables.items()}
    assert judged(errors.majority_formula, alone).verdict is Verdict.FAILS


def test_the_scorecard_has_a_row_for_each_claim_with_its_premise(tmp_path, monkeypatch):
    monkeypatch.setattr(scorecard, "CLAIMS", list(HAVE_SPOILT_TABLES))
    count = len(HAVE_SPOILT_TABLES)
    markdown, page = tmp_path / "claims.md", tmp_path / "claims.html"
    write_scorecard(made_up_tables() | spoil("simulate_lattice", p=0.5), markdown, page)
    text = markdown.read_text(encoding="utf-8")
    assert f"Of {count} claims, holds: {count - 1}; does not hold: 1." in text
    assert "simulate_lattice: p = 1, q = 0.7, periodic lattice, c = 4, n ≥ 100" in text
    assert page.read_text(encoding="utf-8").count("<tr>") == count + 1
