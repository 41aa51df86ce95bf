"""Single steps of the pool against the cavity equation, and the honesty of its averages."""

import numpy as np
import pytest
from planting import planted

from repsys import cavity
from repsys.compiled.lanes import WIDTH
from repsys.model.randomness import spawn
from repsys.model.records import Assumed
from repsys.theory import pools
from repsys.theory.equation import cavity_equation
from repsys.theory.population import Population
from the_paper import bias

SIZE = 1000
both_precisions = pytest.mark.parametrize(
    ("dtype", "rounding"), [(np.float32, 1e-5), (np.float64, 1e-12)]
)


def evolve(u, p, q, degree, dtype=np.float32, steps=1, alone=False):
    """The biases and their variances after some steps from u, with β and B."""
    equation = cavity_equation(planted(p, q, 0, degree), Assumed(0.8, 0.7))
    members = Population(equation, "random", SIZE, np.uint64(0), dtype)
    pools.fill(members.pool, u, equation.beta)
    members.advance(spawn(np.uint64(1), 0, steps), steps, alone)
    w, v = members.pool.members[steps % 2, :, :SIZE].astype(float)
    beta = equation.beta
    return np.log(w) / (2 * beta), v * SIZE / members.pool.ceiling, beta, equation.field / beta


@both_precisions
def test_on_a_chain_each_member_is_passed_on_once(dtype, rounding):
    before = np.linspace(-1, 1, SIZE)
    u, v, beta, B = evolve(before, 1, 1, 2, dtype, alone=True)
    slope = (bias(1, B + before + 1e-5, beta) - bias(1, B + before - 1e-5, beta)) / 2e-5
    assert np.sort(u) == pytest.approx(bias(1, B + before, beta), abs=rounding)
    assert v[np.argsort(u)] == pytest.approx(slope**2, rel=1e-5)


@both_precisions
@pytest.mark.parametrize(("degree", "inputs"), [(3, {2: 1}), (5, {4: 1}), (2.5, {1: 0.4, 2: 0.6})])
@pytest.mark.parametrize("q", [0.6, 0.25])
def test_each_kind_of_member_has_its_due_share(dtype, rounding, degree, inputs, q):
    u, _, beta, B = evolve(np.full(SIZE, 0.1), 0.7, q, degree, dtype)
    for count, share in inputs.items():
        for r, xi in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            found = np.sum(abs(u - bias(xi, B * r + 0.1 * count, beta)) < rounding)
            due = SIZE * share * (q if r > 0 else 1 - q) * (0.7 if xi > 0 else 0.3)
            assert found == pytest.approx(due, abs=1 if share == 1 else 3)


def test_the_lanes_mix():
    marked = np.where(np.arange(SIZE) % WIDTH == 0, 0.5, 0.0)
    plain, touched = (evolve(u, 0.8, 0.7, 3, np.float64, steps=12)[0] for u in (0 * marked, marked))
    assert (plain != touched).reshape(-1, WIDTH).mean(axis=0).min() > 0.9


def test_more_steps_extend_the_same_sample():
    """Then ρ falls from step to step by a factor near e^(−λ), however far it has wandered."""
    rows = [cavity(0.9, 0.6, population=200, steps=steps) for steps in range(600, 606)]
    assert -np.diff(np.log([row["rho"] for row in rows])) == pytest.approx([0.35] * 5, abs=0.6)


@pytest.mark.parametrize(
    "case",
    [
        {"p": 0.9, "p_hat": 1},
        {"p": 0.8, "p_hat": 0.5},
        {"p": 0.9, "p_hat": 0.9999},
        {"p": 0.8, "q_hat": 1 - 1e-6},
        {"p": 0.54, "degree": 100},
        {"p": 0.8, "degree": 1},
    ],
    ids=str,
)
def test_far_corners_agree_with_density_evolution(case):
    sampled = cavity(q=0.6, steps=500, **case)
    exact = cavity(q=0.6, solver="density", bins=128 if "degree" in case else 512, **case)
    assert sampled["error"] == pytest.approx(exact["error"], abs=0.003)
    assert sampled["decay_rate"] == pytest.approx(exact["decay_rate"], abs=0.02)


def test_all_fields_die_out_just_below_the_transition():
    row = cavity(0.845, 0.5, population=2000)
    assert (row["error"], row["error_se"]) == (0.5, 0)


def test_a_gap_too_small_for_float32_still_grows():
    usual, tiny = (cavity(0.7, 0.6, p_hat=0.99, steps=800, delta=delta) for delta in (1e-4, 1e-12))
    assert tiny["rho"] == pytest.approx(usual["rho"], rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        {"p": 0.8, "q": 0.6},
        {"p": 0.95, "q": 0.6},
        {"p": 0.6, "q": 0.6, "p_hat": 0.96},
        {"p": 0.9, "q": 0.7, "degree": 2.7, "attack": 0.3, "attack_model": "nodes"},
    ],
    ids=str,
)
def test_standard_errors_match_the_scatter_between_seeds(case):
    rows = [cavity(**case, population=1001, steps=2000, seed=seed) for seed in range(300)]
    for name in ("error", "magnetization", "overlap", "decay_rate"):
        reported = np.sqrt(np.mean([row[f"{name}_se"] ** 2 for row in rows]))
        assert 0.7 < np.std([row[name] for row in rows], ddof=1) / reported < 1.2, name


@pytest.mark.parametrize(("p", "bound"), [(0.95, 0.77), (0.99, 3.8)])
def test_the_rate_at_high_p_is_no_further_off_than_that_of_independent_draws(p, bound):
    assert cavity(p, 0.6)["decay_rate"] < bound
