import math

import numpy as np
import pytest

import the_paper
from repsys import boundary, cavity, simulate

P_C = (1 + 1 / math.sqrt(2)) / 2
both_solvers = pytest.mark.parametrize("solver", ["population", "density"])


def quick(p, q, solver="population", **more):
    return cavity(p, q, solver=solver, steps=1000, **more)


@pytest.mark.parametrize(("p", "p_hat", "degree"), [(0.8, 0.8, 3), (0.7, 0.95, 3), (0.75, 0.75, 4)])
def test_the_population_is_appendix_b(p, p_hat, degree):
    rng = np.random.default_rng(0)
    error, m, rate, _ = the_paper.population_dynamics(p, 0.7, rng, degree, p_hat, N=20_000, tau=240)
    ours = quick(p, 0.7, p_hat=p_hat, degree=degree)
    assert ours["error"] == pytest.approx(error, abs=0.004)
    assert ours["magnetization"] == pytest.approx(m, abs=0.006)
    assert ours["decay_rate"] == pytest.approx(rate, abs=0.02)


def test_rho_saturates_like_the_gap_between_two_real_copies():
    rng = np.random.default_rng(0)
    *_, rho = the_paper.population_dynamics(0.7, 0.6, rng, p_hat=0.99, tau=600, rescale=False)
    assert quick(0.7, 0.6, p_hat=0.99)["rho"] == pytest.approx(rho, rel=0.1)


@both_solvers
def test_rho_decays_at_the_decay_rate(solver):
    early, late = (cavity(0.8, 0.6, solver=solver, steps=steps) for steps in (100, 200))
    assert math.log(early["rho"] / late["rho"]) / 100 == pytest.approx(
        late["decay_rate"], abs=0.005
    )


@pytest.mark.parametrize(
    "case",
    [
        {"p": 0.9, "q": 0.7, "p_hat": 0.7},
        {"p": 0.8, "q": 0.7, "q_hat": 0.55},
        {"p": 0.8, "q": 0.6, "degree": 2.5},
        {"p": 0.7, "q": 0.7, "degree": 12.3},
        {
            "p": 0.85,
            "q": 0.7,
            "degree": 3.7,
            "attack": 0.3,
            "attack_model": "nodes",
            "start": "ordered",
        },
        {"p": 0.2, "q": 0.3},
    ],
    ids=str,
)
def test_the_solvers_agree_with_each_other_and_with_a_large_simulation(case):
    sampled, exact = (quick(**case, solver=solver) for solver in ("population", "density"))
    assert sampled["error"] == pytest.approx(exact["error"], abs=0.002)
    assert sampled["magnetization"] == pytest.approx(exact["magnetization"], abs=0.003)
    assert sampled["decay_rate"] == pytest.approx(exact["decay_rate"], abs=0.02)
    assert sampled["phase"] == exact["phase"]
    bp = simulate(**{k: v for k, v in case.items() if k != "start"}, n=20_000, runs=20)
    assert bp["error"] == pytest.approx(exact["error"], abs=4 * bp["error_se"])


@both_solvers
def test_the_error_on_a_forest(solver):
    """Below degree 2 a finite population's perturbation dies out, so only the error compares."""
    bp = simulate(0.8, 0.6, degree=1.5, n=20_000, runs=50)
    theory = quick(0.8, 0.6, solver, degree=1.5)
    assert theory["error"] == pytest.approx(bp["error"], abs=4 * bp["error_se"])


@pytest.mark.parametrize(("solver", "tolerance"), [("population", 3e-3), ("density", 1e-5)])
@pytest.mark.parametrize(("p", "q", "degree"), [(0.8, 0.6, 3), (0.9, 0.5, 3), (0.75, 0.7, 4.7)])
def test_m_equals_its_square_on_nishimori_s_line(solver, tolerance, p, q, degree):
    row = quick(p, q, solver, degree=degree)
    assert row["magnetization"] == pytest.approx(row["overlap"], abs=tolerance)
    assert row["magnetization"] > 0.1


@both_solvers
@pytest.mark.parametrize(("p", "degree"), [(0.6, 3), (0.8, 3), (0.7, 5)])
def test_the_paramagnet_s_decay_rate(solver, p, degree):
    row = quick(p, 0.5, solver, degree=degree)
    assert row["decay_rate"] == pytest.approx(-math.log((degree - 1) * (2 * p - 1) ** 2), abs=1e-4)
    assert (row["error"], row["phase"]) == (pytest.approx(0.5), "paramagnetic")


@both_solvers
def test_noisy_edges_are_a_lower_signal_level(solver):
    attacked = quick(0.9, 0.7, solver, attack=0.25)
    weakened = quick(0.75 * 0.9 + 0.125, 0.7, solver, p_hat=0.9)
    assert attacked["error"] == pytest.approx(weakened["error"], abs=0.003)
    assert attacked["decay_rate"] == pytest.approx(weakened["decay_rate"], abs=0.005)


@both_solvers
@pytest.mark.parametrize("start", ["random", "ordered"])
@pytest.mark.parametrize(
    ("p", "q", "p_hat", "phase"),
    [
        (0.8, 0.5, 0.8, "paramagnetic"),
        (0.9, 0.5, 0.9, "ferromagnetic"),
        (0.7, 0.5, 0.95, "glassy"),
        (0.7, 0.6, 0.95, "mixed"),
    ],
)
def test_the_four_phases(solver, start, p, q, p_hat, phase):
    row = quick(p, q, solver, p_hat=p_hat, start=start)
    assert row["phase"] == phase
    assert row["magnetization"] >= 0
    assert (row["rho"] > 1e-3) == (phase in ("glassy", "mixed"))


def test_broken_symmetry_is_reported_with_positive_m_for_every_seed():
    for seed in range(6):
        assert quick(0.95, 0.5, population=1000, seed=seed)["error"] < 0.05


@pytest.mark.parametrize(("p", "p_hat"), [(0.6, 0.6), (0.85, 0.85), (0.99, 0.99), (0.85, 0.99)])
def test_the_default_grid_is_fine_enough(p, p_hat):
    usual, fine = (quick(p, 0.6, "density", p_hat=p_hat, bins=bins) for bins in (512, 4096))
    for name in ("error", "magnetization", "decay_rate"):
        assert usual[name] == pytest.approx(fine[name], abs=2e-4)


@pytest.mark.slow
def test_root_finding_meets_the_exact_boundaries():
    order = boundary(0.8, 0.5, along="nishimori", until=0.9, bins=128)
    assert order["location"] == pytest.approx(P_C, abs=1e-3)
    glass = boundary(0.7, 0.5, along="p_hat", until=0.95, steps=500)
    assert glass["location"] == pytest.approx(P_C, abs=1e-3)
    assert (glass["phase_before"], glass["phase_after"]) == ("paramagnetic", "glassy")
    assert not boundary(0.99, 0.6, along="p_hat", p_hat=0.6, until=0.99)["found"]


@pytest.mark.parametrize("model", ["edges", "nodes"])
def test_stability_changes_within_a_thousandth_of_the_boundary(model):
    found = boundary(0.999, 0.7, along="attack", until=0.5, attack_model=model)["location"]
    below, above = (
        quick(0.999, 0.7, "density", attack=found + shift, attack_model=model, bins=2048)
        for shift in (-1e-3, 1e-3)
    )
    assert below["decay_rate"] > 0 > above["decay_rate"]


@pytest.mark.parametrize("p_hat", [0.999, 0.9999])
@pytest.mark.parametrize("q", [0.5, 0.7])
def test_without_noise_density_evolution_finds_the_rate_of_saturated_fields(p_hat, q):
    """Both inputs are u = 1, so ∂u/∂h = 1 / (K × the prior's odds), but for terms in 1/K."""
    bond, odds = p_hat / (1 - p_hat), q / (1 - q)
    exact = -math.log(2 * (q / odds**2 + (1 - q) * odds**2) / bond**2)
    assert quick(1, q, "density", p_hat=p_hat)["decay_rate"] == pytest.approx(exact, abs=10 / bond)
