"""Sybil links and gangs: values from independent code, the theory, and what they combine with."""

import csv
import math
from pathlib import Path

import numpy as np
import pytest

import repsys
from repsys.inference.methods import METHODS
from repsys.support.errors import InputError

with Path(__file__).with_name("sybil_values.csv").open() as file:
    VALUES = [{name: it for name, it in row.items() if it} for row in csv.DictReader(file)]


@pytest.mark.slow
@pytest.mark.parametrize("row", VALUES, ids=lambda row: "-".join(list(row.values())[:-2]))
def test_values_from_independent_code(row):
    *parameters, (_, quantity), (_, value), (_, error) = list(row.items())[1:]
    if row["kind"] == "cavity":
        assert repsys.cavity(**dict(parameters))[quantity] == pytest.approx(float(value), abs=0.004)
        return
    found = repsys.simulate(**dict(parameters), runs=100 if row["n"] == "300" else 10)
    margin = 4 * math.hypot(float(error), found[f"{quantity}_se"]) + 5e-5  # They have four digits.
    assert found[quantity] == pytest.approx(float(value), abs=margin)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [
        {"adversary": "collusion"},
        {"adversary": "liar", "method": "aware", "topology": "erdos-renyi"},
        {},
        {"method": "aware"},
        {"attack": 0.2, "attack_model": "nodes"},
        {"attack": 0.2, "attack_model": "edges", "method": "aware"},
        # Here density evolution runs away unless it allows for the absent edges.
        {"p": 0.6, "degree": 6, "mixing": 0.7, "method": "aware", "adversary": "random"},
        {"p": 0.55, "degree": 6, "mixing": 0.8, "method": "aware"},
    ],
    ids=str,
)
def test_the_theory_describes_sybil_links(case):
    case = {"p": 0.8, "q": 0.7, "mixing": 0.5} | case
    found, theory = repsys.simulate(**case, n=20_000, runs=6), repsys.cavity(**case, bins=256)
    for name in ["error"] + ["majority_error"] * ("adversary" in case):
        assert found[name] == pytest.approx(theory[name], abs=0.002 + 4 * found[f"{name}_se"])
    assert found["majority_formula"] is None


def test_the_fields_under_sybil_links_are_calibrated():
    table = repsys.fields(0.8, 0.7, mixing=0.5, adversary="collusion", method="aware", bins=128)
    believed = table.probability / (1 + np.exp(-table.log_odds))
    assert table.reliable.cumsum().tolist() == pytest.approx(believed.cumsum().tolist(), abs=1e-3)


def test_the_majority_formula_holds_for_a_gang():
    row = repsys.simulate(0.9, 0.7, adversary="gang", topology="erdos-renyi", runs=1000)
    assert abs(row["majority_error"] - row["majority_formula"]) < 4 * row["majority_error_se"]


@pytest.mark.parametrize(
    ("kind", "parameters", "message"),
    [
        ("simulate", {"mixing": 0.5, "topology": "lattice"}, "lattice takes no mixing"),
        ("simulate", {"mixing": 0}, "mixing"),
        ("simulate", {"mixing": 0.5, "method": "exact", "n": 20}, "does not take mixing"),
        ("simulate", {"adversary": "gang", "method": "exact", "n": 20}, "such as gang"),
        ("simulate", {"adversary": "gang", "attack": 0.1}, "adversary gang"),
        ("simulate", {"trusted": 0.1, "method": "sbm"}, "sbm takes no trusted"),
        ("cavity", {"adversary": "gang"}, "only simulate takes the adversary gang"),
        ("cavity", {"mixing": "0.5", "solver": "population"}, "does not take mixing"),
        ("cavity", {"mixing": "few"}, "mixing"),
        ("spectrum", {"mixing": 0.5}, "mixing"),
    ],
)
def test_what_does_not_combine_is_refused_by_name(kind, parameters, message):
    with pytest.raises((InputError, TypeError), match=message):
        getattr(repsys, kind)(0.9, 0.7, **parameters)


@pytest.mark.slow
@pytest.mark.parametrize(
    "threat", [{}, {"attack": 0.3}, {"adversary": "gang"}, {"unreliable": "hubs"}], ids=str
)
def test_solve_and_simulate_agree_and_no_method_beats_aware(threat):
    case = {"p": 0.9, "q": 0.7, "n": 1500, "topology": "power-law", "mixing": 0.5} | threat
    network, errors = repsys.plant(**case), {}
    for method in METHODS.keys() - {"exact", "survey"}:
        errors[method] = repsys.simulate(**case, method=method, runs=1)["error"]
        overlap = np.sign(repsys.solve(network, method=method).round(12)) @ network.reputation
        assert errors[method] == pytest.approx((1 - overlap / network.n) / 2), method
    assert errors["aware"] < min(errors.values()) + 0.005
