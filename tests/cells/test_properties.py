"""Seeded hunts for wrong numbers, over every method and both solvers of the theory."""

import itertools

import numpy as np
import pytest

from repsys import cavity, learn, simulate
from repsys.cells.simulate import Simulate
from repsys.inference.methods import METHODS

BESIDE = {0: 1e-9, 0.5: 0.5 + 1e-6, 1: 1 - 1e-9}
BOTH_P, BOTH_Q = ("p", "p_hat"), ("q", "q_hat")
INSIDE = {"p": 0.9, "p_hat": 0.9, "q": 0.7, "q_hat": 0.7}
NETWORKS = {
    "regular": {},
    "poisson": {"topology": "erdos-renyi"},
    "noisy edges": {"attack": 0.1, "attack_model": "edges"},
    "liar": {"adversary": "liar"},
    "collusion": {"adversary": "collusion"},
    "stuffing": {"adversary": "stuffing"},
}
VARIANTS = [{"method": name} for name in METHODS] + [{"bits": 2}, {"damping": 0.3, "loss": 0.2}]


def custom(praise_good, praise_bad):
    return {"adversary": "custom", "praise_good": praise_good, "praise_bad": praise_bad}


@pytest.fixture
def same_instances(monkeypatch):
    """Cells that differ only in their probabilities draw the same random numbers."""
    monkeypatch.setattr(Simulate, "omitted_from_seed", Simulate.omitted_from_seed | INSIDE.keys())


@pytest.mark.slow
@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_a_method_on_an_edge_gives_its_limit(same_instances, variant, network):
    """docs/appendix.md lists the exceptions, which are left out here."""
    method = variant.get("method", "bp")
    size = {"n": 30, "runs": 30} if method == "exact" else {"n": 120, "runs": 6}
    sees_no_bias_at_half = network not in ("collusion", "stuffing") or method != "aware"
    for names, edge in itertools.product([BOTH_P, BOTH_Q], BESIDE):
        on, beside = (
            simulate(**INSIDE | dict.fromkeys(names, value), **size, **variant, **NETWORKS[network])
            for value in (edge, BESIDE[edge])
        )
        if (names, edge) == (BOTH_Q, 0.5) and sees_no_bias_at_half and on["error"] == 0.5:
            continue  # Every entity is a tie.
        if (names, edge, network) == (BOTH_P, 0, "collusion") and method != "aware":
            continue  # Fields cancel exactly on the edge, and only nearly beside it.
        noise = 2 * beside["error_se"] if names == BOTH_P and edge != 0.5 else 0
        assert on["error"] == pytest.approx(beside["error"], abs=0.02 + noise), (names, edge)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        {"steps": 300, "population": 2000},
        *({"solver": "density", **network} for network in NETWORKS.values()),
        *({"solver": "density", "method": "aware", **network} for network in NETWORKS.values()),
    ],
    ids=str,
)
def test_the_theory_on_an_edge_gives_its_limit(case):
    inside = INSIDE | {"p": 0.95, "p_hat": 0.95, "bins": 64, "steps": 300}
    for names, edge in itertools.product([BOTH_P, BOTH_Q], BESIDE):
        on, beside = (
            cavity(**inside | dict.fromkeys(names, value) | case) for value in (edge, BESIDE[edge])
        )
        assert on["error"] == pytest.approx(beside["error"], abs=0.02), (names, edge)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_no_method_beats_aware_on_a_large_random_graph(seed):
    rng = np.random.default_rng(seed)
    p, q = rng.choice([0.7, 0.8, 0.9, 1]), rng.choice([0.35, 0.6, 0.7, 0.8])
    threat = [{}, {"attack": 0.3}, custom(*rng.random(2)), custom(*rng.integers(2, size=2) * 1.0)]
    case = {"p": p, "q": q, "n": 3000, "runs": 2} | threat[seed % 4]
    case |= {"topology": ["random", "erdos-renyi", "power-law"][seed % 3]}
    case |= {"unreliable": ["random", "hubs"][seed % 5 == 0]}
    best = simulate(**case, method="aware")["error"]
    slack = 4 * (best * (1 - best) / 6000) ** 0.5
    for method in METHODS.keys() - {"aware", "exact", "survey"}:
        assert simulate(**case, method=method)["error"] >= best - slack, (case, method)


def test_aware_moves_off_even_priors_under_collusion():
    row = simulate(0.9, 0.5, adversary="collusion", method="aware", n=2000, runs=10)
    theory = cavity(0.9, 0.5, adversary="collusion", method="aware", bins=128)
    assert row["error"] == pytest.approx(theory["error"], abs=4 * row["error_se"])


def test_with_few_bits_bp_stays_at_zero_without_a_bias():
    row = simulate(0.9, 0.7, q_hat=0.5, bits=2, runs=5)
    assert (row["error"], row["iterations"]) == (0.5, 1)


def excess_of_learnt(p, q, **case):
    learnt, aware = (simulate(p, q, method=m, n=2000, runs=2, **case) for m in ("learnt", "aware"))
    return learnt["error"] - aware["error"]


@pytest.mark.parametrize(("p", "q"), [(0.9, 0.6), (0.8, 0.55)])
def test_learnt_is_not_reversed_by_any_strategy_of_a_minority(p, q):
    for strategy in itertools.product([0, 0.1, 0.5, 0.9, 1], repeat=2):
        assert excess_of_learnt(p, q, **custom(*strategy)) < 0.1, strategy


def test_learnt_is_not_reversed_by_a_minority_that_is_liked_better():
    assert excess_of_learnt(0.7, 0.68, **custom(0, 1)) < 0.01


@pytest.mark.parametrize("adversary", ["collusion", "stuffing", "badmouthing", "mimic", "random"])
def test_learnt_sees_through_a_majority_that_does_not_rate_honestly(adversary):
    assert excess_of_learnt(0.9, 0.35, adversary=adversary) < 0.02


def test_learnt_finds_a_signal_below_one_half():
    assert excess_of_learnt(0.1, 0.7) < 0.01


@pytest.mark.parametrize("parisi", [-5, -1, 1])
def test_survey_makes_no_error_without_noise(parisi):
    assert simulate(1, 0.7, method="survey", parisi=parisi, runs=3)["error"] == 0


def test_survey_stays_undecided_without_a_bias():
    assert simulate(0.9, 0.7, q_hat=0.5, adversary="liar", method="survey", runs=3)["error"] == 0.5


@pytest.mark.parametrize(("p", "q"), [(0.1, 0.7), (0.9, 0.3), (0.1, 0.3)])
def test_em_learns_probabilities_below_one_half(p, q):
    row = learn(p, q, n=2000, runs=2)
    assert (row["p_learnt"], row["q_learnt"]) == pytest.approx((p, q), abs=0.04)
    assert abs(row["residual"]) < 0.02


@pytest.mark.parametrize("threat", [{"adversary": "liar"}, {"attack": 0.2}], ids=str)
def test_aware_knows_that_the_hubs_are_the_unreliable(threat):
    case = {"topology": "power-law", "unreliable": "hubs", "n": 1000, "runs": 5, **threat}
    aware, learnt = (simulate(0.9, 0.7, method=m, **case)["error"] for m in ("aware", "learnt"))
    assert aware < min(learnt, 0.03)


def test_exact_knows_that_the_hubs_are_the_unreliable():
    case = {"topology": "power-law", "unreliable": "hubs", "n": 36, "runs": 300}
    exact, aware = (simulate(0.9, 0.7, method=m, **case)["error"] for m in ("exact", "aware"))
    assert exact < aware + 0.005 < 0.1


@pytest.mark.parametrize("q_hat", [0.501, 0.49999])
def test_the_field_and_not_the_start_picks_the_solution(q_hat):
    rows = [cavity(0.95, 0.501, q_hat=q_hat, steps=200, population=2000, seed=s) for s in range(6)]
    rows.append(cavity(0.95, 0.501, q_hat=q_hat, solver="density", bins=64))
    assert {row["magnetization"] > 0 for row in rows} == {q_hat > 0.5}


@pytest.mark.parametrize(
    "network", [{"adversary": "mimic"}, {"topology": "erdos-renyi", "degree": 1.5}], ids=str
)
def test_finite_clusters_follow_the_prior_at_zero_temperature(network):
    row = simulate(0.7, 0.7, p_hat=1, n=5000, runs=8, **network)
    theory = cavity(0.7, 0.7, p_hat=1, bins=128, steps=200, **network)
    assert theory["error"] == pytest.approx(row["error"], abs=0.005 + 4 * row["error_se"])


def test_a_certain_prior_outweighs_the_ratings_of_any_degree():
    row = cavity(0.7, 1, p_hat=1, topology="erdos-renyi", bins=32, steps=20)
    assert row["error"] < 1e-9
