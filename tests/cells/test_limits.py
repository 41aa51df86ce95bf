"""The edges of the parameter square."""

import itertools
import json
import math

import pytest
from scipy.stats import binom

from repsys import InputError, boundary, cavity, simulate, spectrum
from repsys.cells import KINDS

EDGES = [0, 0.5, 0.7, 1]
OPTIONAL = {
    "graph",
    "majority_error",
    "auc",
    "auc_se",
    "noisy_auc",
    "noisy_auc_se",
}


@pytest.mark.parametrize("degree", [1, 3, 7.7, 40])
@pytest.mark.parametrize(
    ("compute", "effort"),
    [
        (simulate, {"runs": 2, "n": 50}),
        (spectrum, {"runs": 2, "n": 50, "attack": 1}),
        (cavity, {"population": 100, "steps": 50, "attack": 0.2, "attack_model": "nodes"}),
        (cavity, {"solver": "density", "bins": 16, "steps": 10}),
    ],
    ids=["simulate", "spectrum", "population", "density"],
)
@pytest.mark.slow
def test_every_result_is_finite(compute, effort, degree):
    for p, q, p_hat, q_hat in itertools.product([0.5, 1], [0.5, 1], EDGES, EDGES):
        row = compute(p, q, p_hat=p_hat, q_hat=q_hat, degree=degree, **effort)
        assert {name for name in row if row[name] is None} <= OPTIONAL | {
            *KINDS["simulate"].options
        }
        json.dumps(row, allow_nan=False)
        assert -1e-9 <= row.get("error", 0) <= 1 + 1e-9


@pytest.mark.parametrize(
    ("edge", "near"), [((0.5, 0.7), (0.5 + 1e-8, 0.7)), ((0.8, 1), (0.8, 1 - 1e-12))]
)
def test_an_edge_is_the_limit_of_its_neighbours(edge, near):
    on, beside = simulate(*edge), simulate(*near)
    assert on["iterations"] == beside["iterations"] == 3
    assert on["error"] == pytest.approx(1 - edge[1], abs=4 * on["error_se"])
    for solver in ("population", "density"):
        assert cavity(*edge, solver=solver, steps=50)["error"] == pytest.approx(
            1 - edge[1], abs=1e-3
        )


def test_without_a_bias_bp_stays_at_zero():
    row = simulate(0.95, 0.5)
    assert (row["error"], row["iterations"], row["converged"]) == (0.5, 1, 1)


def test_without_noise_bp_errs_when_the_unreliable_are_the_majority():
    row = simulate(1, 0.6, runs=20_000)
    floor = binom.cdf(49, 100, 0.6) + binom.pmf(50, 100, 0.6) / 2
    assert row["error"] == pytest.approx(floor, abs=4 * row["error_se"])


def test_a_certain_prior_outweighs_certain_ratings():
    assert simulate(0.6, 1, p_hat=1, degree=7, runs=50)["error"] == 0


def test_at_zero_field_the_radius_is_that_of_a_signed_regular_graph():
    """With p = 1 the signs gauge away, and R = (c − 1) tanh β."""
    assert math.isclose(spectrum(1, 0.5, p_hat=0.8, runs=5)["radius"], 2 * 0.6, rel_tol=1e-6)


def test_a_boundary_along_nishimori_s_line_reports_the_p_hat_that_it_uses():
    rows = [boundary(0.6, 0.5, p_hat=it, along="nishimori", bins=16, steps=20) for it in (None, 1)]
    assert rows[0] == rows[1]
    assert rows[1]["p_hat"] == 0.6


@pytest.mark.parametrize("compute", [cavity, spectrum])
def test_a_kind_offers_only_the_topologies_that_it_takes(compute):
    kind = KINDS[compute.__name__]
    offered = kind.model_json_schema()["properties"]["topology"]["enum"]
    assert all(kind(p=0.9, q=0.7, topology=name, degree=4) for name in offered)
    for refused in ("power-law", "powerlaw"):
        with pytest.raises(InputError, match=f"choose from {', '.join(offered)}$"):
            compute(0.9, 0.7, topology=refused)


def test_the_theory_offers_only_the_adversaries_that_it_takes():
    offered = KINDS["cavity"].model_json_schema()["properties"]["adversary"]["enum"]
    assert "gang" not in offered
    assert all(KINDS["cavity"](p=0.9, q=0.7, adversary=it) for it in offered if it != "custom")
