"""Each criterion holds on made-up tables that fit it, and fails once one of them is made wrong."""

import numpy as np
import pytest
from paper.made_up import changed, made_up_tables

from repsys.paper.claims import errors, extensions, stability
from repsys.paper.claims.catalogue import CLAIMS
from repsys.paper.claims.scorecard import write_scorecard
from repsys.paper.claims.verdicts import Verdict


def spoil(study, column="error", by=0.07, to=None, **where):
    """The study's table, with a result moved `by` or set `to` a value `where` these are met."""
    table = made_up_tables()[study].copy()
    rows = np.full(len(table), True)
    for name, value in where.items():
        rows &= table[name] == value
    assert rows.any()
    table.loc[rows, column] = table[column][rows] + by if to is None else to
    return {study: table}


def judged(claim, tables):
    return claim.judge(made_up_tables() | tables)


SPOILT = [
    (errors.majority_formula, lambda: spoil("simulate_curves", "majority_error", p=0.8)),
    (
        errors.majority_at_low_signal,
        lambda: spoil("simulate_curves", "majority_error", to=0.3, p=0.5),
    ),
    (errors.bp_beats_majority, lambda: spoil("simulate_curves", by=0.1, p=0.9)),
    (errors.nishimori, lambda: spoil("cavity_plane", p=0.7)),
    (errors.mismatch, lambda: spoil("cavity_mismatch", p=0.7)),
    (errors.degrees, lambda: spoil("cavity_degree", p=0.7)),
    (errors.attack, lambda: spoil("cavity_attack", p=0.9)),
    (errors.attack_by_nodes, lambda: spoil("cavity_attack_models", p=0.9, attack_model="nodes")),
    (errors.error_rises_with_attack, lambda: spoil("simulate_attack", p=0.7, attack=0)),
    (errors.error_rises_with_attack, lambda: spoil("simulate_attack", to=0.2)),
    (errors.lattice_beats_prior, lambda: spoil("simulate_lattice", p=0.5)),
    (errors.lattice_error_vanishes, lambda: spoil("simulate_lattice", to=0.01, p=1)),
    (errors.learning_removes_penalty, lambda: spoil("learn_mismatch", "residual", to=0.04)),
    (stability.stable_on_nishimori, lambda: spoil("cavity_plane", "decay_rate", to=-0.01, p=0.7)),
    (stability.stable_without_noise, lambda: spoil("cavity_mismatch", "decay_rate", to=-0.01, p=1)),
    (stability.mixed_by_optimism, lambda: spoil("cavity_mismatch", "decay_rate", to=0.1)),
    (stability.mixed_by_optimism, lambda: spoil("cavity_mismatch", "decay_rate", to=-0.1, p=0.9)),
    (stability.mixed_by_optimism, lambda: spoil("cavity_mismatch", "phase", to="glassy")),
    (stability.mixed_by_attack, lambda: spoil("cavity_attack", "decay_rate", to=0.1)),
    (stability.mixed_by_attack, lambda: spoil("cavity_attack", "decay_rate", to=-0.1, attack=0)),
    (
        stability.mixed_by_attack,
        lambda: spoil("cavity_attack_models", "decay_rate", to=0.1, attack_model="nodes"),
    ),
    (stability.threshold, lambda: spoil("boundary_threshold", "location", to=0.855)),
    (stability.iterations_follow_radius, lambda: spoil("spectrum_plane", "radius", by=1, p=0.5)),
    (stability.radius_follows_decay, lambda: spoil("spectrum_sizes", "radius", p=0.8)),
    (stability.radius_at_high_signal, lambda: spoil("cavity_decay_rate", "decay_rate", 1, p=0.98)),
    (stability.starts_agree, lambda: spoil("cavity_ordered", p=0.7)),
    (stability.solvers_agree, lambda: spoil("cavity_attack_models", p=0.7, attack_model="edges")),
    (extensions.collusion_defeats_bp, lambda: spoil("simulate_adversaries", by=-0.1, method="bp")),
    (extensions.awareness_never_loses, lambda: spoil("cavity_strategies", by=0.2, praise_good=1)),
    (
        extensions.learning_matches_knowing,
        lambda: spoil("simulate_adversaries", method="learnt", adversary="mimic"),
    ),
    (
        extensions.learning_beats_eigentrust,
        lambda: spoil("simulate_adversaries", method="learnt", adversary="mimic"),
    ),
    (extensions.collusion_theory, lambda: spoil("cavity_collusion", p=0.8, method="aware")),
    (
        extensions.reinforcement_helps,
        lambda: spoil("simulate_reinforced", by=0.1, reinforcement=0.1),
    ),
    (extensions.surveys_help, lambda: spoil("simulate_survey", by=0.1, parisi=0)),
    (extensions.best_surveys, lambda: spoil("simulate_survey", by=0.05)),
    (extensions.poisson_theory, lambda: spoil("cavity_networks", p=0.8, topology="erdos-renyi")),
    (
        extensions.networks_beat_prior,
        lambda: spoil("simulate_networks", p=0.5, topology="geometric"),
    ),
    (
        extensions.cycles_cost_accuracy,
        lambda: spoil("simulate_geometric", by=0.02, method="exact", degree=5),
    ),
    (extensions.ten_sweeps, lambda: spoil("simulate_sweeps", by=0.01, max_sweeps=10)),
    (extensions.three_bits, lambda: spoil("simulate_bits", by=0.01, bits=3)),
    (extensions.lost_messages, lambda: spoil("simulate_sweeps", by=0.01, loss=0.3)),
    (
        extensions.awareness_of_noise,
        lambda: spoil("simulate_noisy_nodes", by=0.02, method="aware", degree=3),
    ),
    (extensions.noisy_nodes_found, lambda: spoil("simulate_noisy_nodes", "noisy_auc", to=0.89)),
]


def test_every_claim_has_a_wrong_table():
    assert {claim for claim, _ in SPOILT} == set(CLAIMS)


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
    verdict, measured = judged(claim, {study: changed(study, **change)})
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


def test_the_scorecard_has_a_row_for_each_claim_with_its_premise(tmp_path):
    markdown, page = tmp_path / "claims.md", tmp_path / "claims.html"
    write_scorecard(made_up_tables() | spoil("simulate_lattice", p=0.5), markdown, page)
    text = markdown.read_text(encoding="utf-8")
    assert f"Of {len(CLAIMS)} claims, holds: {len(CLAIMS) - 1}; does not hold: 1." in text
    assert "simulate_lattice: p = 1, q = 0.7, periodic lattice, c = 4, n ≥ 100" in text
    assert page.read_text(encoding="utf-8").count("<tr>") == len(CLAIMS) + 1
