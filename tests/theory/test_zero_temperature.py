"""The edge p̂ = 1, where β is infinite and B vanishes."""

import numpy as np
import pytest

from repsys import boundary, cavity

both_solvers = pytest.mark.parametrize("solver", ["population", "density"])


def ground_states(p, size=10_000):
    """⟨sgn ĥ⟩ and the share of free spins at T = 0 and B = 0, where u = ξ clip(h, −1, 1)."""
    rng = np.random.default_rng(0)
    u, readings = rng.uniform(0, 1, size), []
    for _ in range(600):
        u = np.where(rng.random(size) < p, 1, -1) * rng.choice(u, (2, size)).sum(0).clip(-1, 1)
        signs = np.sign(rng.choice(u, (3, size)).sum(0))
        readings.append([signs.mean(), np.mean(signs == 0)])
    return np.abs(np.mean(readings[200:], axis=0))


@pytest.mark.parametrize(
    ("p", "phase"), [(0.5, "glassy"), (0.84, "glassy"), (0.9, "mixed"), (0.94, "ferromagnetic")]
)
def test_order_must_survive_without_the_field(p, phase):
    frozen_order, free = ground_states(p)
    assert (frozen_order < 0.1) == (phase == "glassy")
    for solver in ("population", "density"):
        row = cavity(p, 0.6, p_hat=1, solver=solver, steps=1000, population=4000)
        assert row["phase"] == phase
        if phase == "glassy":
            assert row["error"] == pytest.approx(0.5, abs=1e-6 + 4 * row["error_se"])
            assert row["magnetization"] < 1e-6 + 4 * row["magnetization_se"]
        else:  # entropy and βB decide what the free spins add
            assert frozen_order < row["magnetization"] < frozen_order + free


@both_solvers
@pytest.mark.parametrize(
    ("attack", "phase"),
    [(0, "ferromagnetic"), (0.1, "ferromagnetic"), (0.2, "mixed"), (0.4, "glassy")],
)
def test_the_attack_plane_at_p_equal_to_one(solver, attack, phase):
    assert cavity(1, 0.7, attack=attack, solver=solver, steps=500)["phase"] == phase


@pytest.mark.parametrize(
    ("case", "phase"),
    [
        ({"p_hat": 0}, "glassy"),
        ({"p_hat": 1 - 1e-9}, "mixed"),  # any finite β leaves a field
        ({"p_hat": 1, "q_hat": 1}, "ferromagnetic"),  # a certain prior does not vanish
        ({"p_hat": 1, "degree": 1.5}, "ferromagnetic"),  # nor does βB on a forest
    ],
    ids=str,
)
def test_beside_the_edge(case, phase):
    assert cavity(0.5, 0.6, solver="density", **case)["phase"] == phase


def test_the_m_that_beta_leaves_falls_toward_the_edge():
    rows = [cavity(0.85, 0.6, p_hat=1 - gap, solver="density") for gap in (1e-3, 1e-6, 1e-12, 0)]
    m = np.array([row["magnetization"] for row in rows])
    assert m[1:3] / m[:2] == pytest.approx([0.5, 0.5], abs=0.06)  # β doubles
    assert m[3] < 1e-6


@pytest.mark.slow
def test_boundaries_along_the_edge():
    glass = boundary(0.8, 0.6, p_hat=1, along="p", until=0.9, bins=64, steps=1500)
    assert (glass["phase_before"], glass["phase_after"]) == ("glassy", "mixed")
    assert ground_states(glass["location"] - 0.01)[0] < 0.1
    assert ground_states(glass["location"] + 0.01)[0] > 0.3


def test_a_boundary_that_ends_on_the_edge():
    assert boundary(0.7, 0.6, p_hat=0.6, along="p_hat", bins=64)["phase_after"] == "glassy"


def test_the_solvers_agree_just_inside_the_ordered_phase():
    """The signal is 0.87 there, and order sets in at 0.869."""
    sampled, exact = (cavity(1, 0.7, attack=0.26, solver=s) for s in ("population", "density"))
    assert sampled["phase"] == exact["phase"] == "mixed"
    assert sampled["error"] == pytest.approx(exact["error"], abs=4 * sampled["error_se"])
