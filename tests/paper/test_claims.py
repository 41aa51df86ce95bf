"""Each criterion holds on made-up tables that fit it, and fails once one of them is made wrong."""

import itertools

import numpy as np
import pandas as pd
import pytest

from repsys.paper.claims import errors, stability
from repsys.paper.claims.catalogue import CLAIM_STUDIES, CLAIMS
from repsys.paper.claims.evidence import Verdict
from repsys.paper.claims.scorecard import judge

GRID = np.round(np.linspace(0.5, 1, 6), 2)


def table(study):
    """A toy world in which every claim is true."""
    points = itertools.product(GRID, GRID, [0.0, 0.2], ["nodes", "edges"])
    t = pd.DataFrame(points, columns=["p", "p_hat", "attack", "attack_model"])
    if "attack" not in study:
        t = t.query("attack == 0 and attack_model == 'edges'")
    elif "models" not in study and "large" not in study:
        t = t[t.attack_model == ("nodes" if "simulate" in study else "edges")]
    if "attack" in study:
        t = t[t.p_hat == t.p]
    unstable = t.eval("(p_hat > p + 0.3) or (attack > 0 and p == 1)") & (study != "cavity_plane")
    t = t.assign(q=0.7, q_hat=0.7, degree=3.0, solver="density", phase="ferromagnetic")
    t["error"] = 0.6 * (1 - t.p) + t.attack / 4
    t["majority_error"] = t["majority_formula"] = t.error + 0.1
    t["decay_rate"] = np.where(unstable, -0.1, 3.2 - 2 * t.p - t.p_hat)
    t.loc[unstable, "phase"] = "mixed"
    t["radius"] = np.exp(-t.decay_rate / 2)
    t["iterations"] = 100 * t.radius
    t = t.assign(penalty=0.05, residual=0.005, location=0.8537)
    t = t.assign(phase_before="paramagnetic", phase_after="ferromagnetic")
    for name in ("error", "majority_error", "decay_rate", "radius", "penalty", "residual"):
        t[f"{name}_se"] = 5e-4
    if not study.startswith("spectrum"):
        t = t.drop(columns=["radius", "radius_se"])
    if study.startswith(("cavity", "boundary")):
        return t.assign(population=10_000, steps=5000, bins=512)
    return t.assign(n=20_000 if "large" in study else 100, runs=3000)


def tables(*changes):
    """The toy tables, after changes of the form (study, rows, assignment)."""
    world = {study: table(study) for study in CLAIM_STUDIES}
    for study, rows, assignment in changes:
        wrong = world[study].eval(rows)
        world[study].loc[wrong] = world[study][wrong].eval(assignment)
    return world


def off(*studies, column="error", rows="p == 0.8"):
    return [(study, rows, f"{column} = {column} + 0.07") for study in studies]


WRONG = [
    (errors.majority_formula, off("simulate_curves", column="majority_error")),
    (errors.majority_at_low_signal, [("simulate_curves", "p == 0.5", "majority_error = 0.3")]),
    (errors.bp_beats_majority, [("simulate_curves", "p == 0.9", "error = majority_error")]),
    (errors.nishimori, off("cavity_plane")),
    (errors.mismatch, off("cavity_mismatch")),
    (errors.degrees, off("cavity_degree")),
    (errors.attack, off("cavity_attack")),
    (errors.attack_by_nodes, off("cavity_attack_models")),
    (errors.error_rises_with_attack, off("simulate_attack", rows="p == 0.8 and attack == 0")),
    (errors.error_rises_with_attack, [("simulate_attack", "p > 0", "error = 0.2")]),
    (errors.lattice_beats_prior, off("simulate_lattice", rows="p == 0.5")),
    (errors.lattice_error_vanishes, [("simulate_lattice", "p == 1", "error = 0.01")]),
    (errors.learning_removes_penalty, [("learn_mismatch", "p > 0", "residual = 0.04")]),
    (stability.stable_on_nishimori, [("cavity_plane", "p == 0.8", "decay_rate = -0.01")]),
    (stability.stable_without_noise, [("cavity_mismatch", "p == 1", "decay_rate = -0.01")]),
    (stability.mixed_by_optimism, [("cavity_mismatch", "p > 0", "decay_rate = 0.1")]),
    (stability.mixed_by_optimism, [("cavity_mismatch", "p_hat == 1", "p = 1.0")]),
    (stability.mixed_by_attack, [("cavity_attack", "p > 0", "decay_rate = 0.1")]),
    (stability.mixed_by_attack, [("cavity_attack_models", "p > 0", "attack = 0.0")]),
    (stability.threshold, [("boundary_threshold", "p > 0", "location = 0.855")]),
    (stability.iterations_follow_radius, [("spectrum_plane", "p > 0", "radius = 1 - radius")]),
    (stability.radius_follows_decay, off("spectrum_sizes", column="radius")),
    (
        stability.radius_at_high_signal,
        off("spectrum_sizes", "spectrum_large", column="radius", rows="p == 1"),
    ),
    (stability.starts_agree, off("cavity_ordered")),
    (stability.solvers_agree, off("cavity_attack_models")),
]


def test_every_claim_has_a_wrong_table():
    assert {claim for claim, _ in WRONG} == set(CLAIMS)


@pytest.mark.parametrize(("claim", "changes"), WRONG, ids=[c.judge.__name__ for c, _ in WRONG])
def test_a_criterion_can_hold_and_can_fail(claim, changes):
    assert judge(claim, tables()).verdict is Verdict.HOLDS
    assert judge(claim, tables(*changes)).verdict is Verdict.FAILS


def test_a_gap_that_closes_with_n_holds_only_for_large_n():
    assert judge(errors.nishimori, tables(*off("simulate_plane"))).verdict is Verdict.LARGE_N


@pytest.mark.parametrize(
    "change",
    [
        ("simulate_plane", "p > 0", "runs = 20"),
        ("cavity_plane", "p > 0", "population = 500"),
        ("simulate_plane", "p > 0", "error_se = 0.05"),
        ("simulate_plane", "p > 0", "q = 0.9"),
        ("simulate_plane", "p == 0.8", "error = error + 0.1\nerror_se = 0.05"),
    ],
    ids=["few runs", "small population", "noisy", "no shared cell", "a gap hidden by noise"],
)
def test_too_little_data_is_no_verdict(change):
    assert judge(errors.nishimori, tables(change)).verdict is Verdict.UNKNOWN


def test_a_missing_study_is_no_verdict():
    assert judge(errors.nishimori, {}).verdict is Verdict.UNKNOWN


def test_the_margin_allows_for_the_number_of_cells():
    """3.6 standard errors are too many for one cell, and luck among 36."""
    world = tables(
        ("simulate_curves", "p == 0.8 and p_hat == 0.8", "majority_error = majority_error + 0.0018")
    )
    assert judge(errors.majority_formula, world).verdict is Verdict.HOLDS
    world["simulate_curves"] = world["simulate_curves"].query("p == 0.8 and p_hat == 0.8")
    assert judge(errors.majority_formula, world).verdict is Verdict.FAILS
