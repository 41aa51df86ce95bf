"""Poisson degrees and adversaries. The quoted values come from independent code."""

import math

import pytest

from repsys import InputError, cavity, simulate
from repsys.cells import KINDS


@pytest.mark.parametrize(
    ("degree", "p", "error"),
    [(3, 0.8, 0.2082), (3, 0.9, 0.0863), (8, 0.8, 0.0441), (8, 0.9, 0.0056)],
)
def test_poisson_degrees(degree, p, error):
    row = cavity(p, 0.7, degree=degree, topology="erdos-renyi")
    assert row["error"] == pytest.approx(error, abs=0.001)
    assert row["magnetization"] == pytest.approx(row["overlap"], abs=1e-4)


@pytest.mark.parametrize("degree", [1, 2.5, 6])
def test_the_paramagnet_s_decay_rate_on_poisson_degrees(degree):
    row = cavity(0.65, 0.5, degree=degree, topology="erdos-renyi")
    assert row["decay_rate"] == pytest.approx(-math.log(degree * 0.3**2), abs=1e-4)


@pytest.mark.parametrize(
    ("good", "bad", "bp", "aware"),
    [(0.2, 0.4, 0.0806, 0.052), (0.5, 0.5, 0.1463, 0.0659), (0.8, 0.3, 0.2167, 0.0507)],
)
def test_custom_adversaries(good, bad, bp, aware):
    for method, error in (("bp", bp), ("aware", aware)):
        row = cavity(0.9, 0.7, adversary="custom", praise_good=good, praise_bad=bad, method=method)
        assert row["error"] == pytest.approx(error, abs=0.002)


@pytest.mark.parametrize(
    ("adversary", "errors"),
    [
        ("liar", (0.266, 0.016, 0.012)),
        ("random", (0.124, 0.144, 0.066)),
        ("mimic", (0.028, 0.229, 0.028)),
        ("stuffing", (0.101, 0.302, 0.022)),
        ("badmouthing", (0.221, 0.080, 0.021)),
        ("collusion", (0.111, 0.281, 0.029)),
    ],
)
def test_named_adversaries(adversary, errors):
    bp, aware = (cavity(0.9, 0.7, adversary=adversary, method=name) for name in ("bp", "aware"))
    assert (bp["majority_error"], bp["error"], aware["error"]) == pytest.approx(errors, abs=0.004)
    assert aware["magnetization"] == pytest.approx(aware["overlap"], abs=1e-4)  # it is Bayes's
    assert (bp["solver"], aware["phase"]) == ("density", "ferromagnetic")


@pytest.mark.parametrize("start", ["random", "ordered"])
def test_against_liars_the_paper_s_bp_is_aware(start):
    """Two ratings that agree weigh 2α_p, and two that differ cancel."""
    bp = cavity(0.8, 0.6, adversary="liar", p_hat=16 / 17, start=start)
    aware = cavity(0.8, 0.6, adversary="liar", method="aware", start=start)
    for name in ("error", "magnetization", "decay_rate"):
        assert bp[name] == pytest.approx(aware[name], abs=1e-6)


def test_without_an_adversary_aware_assumes_the_truth():
    aware = cavity(0.9, 0.7, p_hat=0.6, attack=0.25, method="aware", solver="density")
    assert aware["error"] == pytest.approx(cavity(0.8, 0.7, solver="density")["error"], abs=1e-9)


@pytest.mark.parametrize("method", ["bp", "aware"])
@pytest.mark.parametrize("topology", ["random", "erdos-renyi"])
def test_certain_ratings_and_priors_give_finite_results(method, topology):
    for p, q, good, bad in ((1, 0.7, 0, 1), (1, 1, 1, 1), (0.5, 0.5, 0.5, 0.5), (0.8, 0, 0, 0)):
        strategy = {"adversary": "custom", "praise_good": good, "praise_bad": bad}
        row = cavity(p, q, method=method, topology=topology, bins=32, steps=50, **strategy)
        assert all(math.isfinite(row[name]) for name in ("magnetization", "decay_rate", "rho"))
        assert -1e-9 <= row["error"] <= min(q, 1 - q) + 1e-6


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        {"adversary": "collusion"},
        {"adversary": "collusion", "method": "aware", "degree": 2.5},
        {"adversary": "badmouthing", "topology": "erdos-renyi", "p_hat": 0.7},
        {"adversary": "stuffing", "topology": "erdos-renyi", "method": "aware"},
        {"topology": "erdos-renyi", "attack": 0.3, "attack_model": "nodes", "degree": 4},
    ],
    ids=str,
)
def test_large_simulations_agree(case):
    bp = simulate(0.85, 0.7, n=20_000, runs=20, **case)
    assert cavity(0.85, 0.7, **case)["error"] == pytest.approx(bp["error"], abs=4 * bp["error_se"])


@pytest.mark.parametrize(
    ("case", "named"),
    [
        ({"topology": "lattice"}, "topology lattice"),
        ({"method": "survey"}, "method survey"),
        ({"adversary": "liar", "solver": "population"}, "population .* adversary liar"),
        ({"topology": "erdos-renyi", "solver": "population"}, "population .* erdos-renyi"),
        ({"adversary": "liar", "attack": 0.1}, "attack .* liar"),
        ({"adversary": "custom", "praise_good": 1}, "praise_bad"),
        ({"method": "aware", "attack": 0.1, "attack_model": "nodes"}, "aware .* nodes"),
    ],
    ids=str,
)
def test_what_has_no_theory_is_refused_by_name(case, named):
    with pytest.raises(InputError, match=named):
        cavity(0.9, 0.7, **case)


def test_new_parameters_enter_the_identity_only_when_used():
    new = {"topology", "adversary", "praise_good", "praise_bad", "method"}
    assert not new & set(KINDS["cavity"](p=0.9, q=0.7).identity())
    assert new & set(KINDS["cavity"](p=0.9, q=0.7, adversary="liar").identity()) == {"adversary"}
