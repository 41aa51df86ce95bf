"""Agreement with values from independent code, on other networks, adversaries and methods."""

import csv
import math
from pathlib import Path

import pytest

import repsys


def reference_rows():
    with Path(__file__).with_name("extensions.csv").open() as file:
        for row in csv.DictReader(file):
            expected = (
                row.pop("quantity"),
                float(row.pop("value")),
                float(row.pop("standard_error")),
            )
            given = {name: value for name, value in row.items() if value}
            is_slow = row["n"] != "100" or row["method"] == "survey"
            name = "-".join([*given.values(), expected[0]])
            yield pytest.param(given, *expected, id=name, marks=[pytest.mark.slow] * is_slow)


@pytest.mark.parametrize(("given", "quantity", "value", "error"), list(reference_rows()))
def test_simulate_agrees(given, quantity, value, error):
    small, large = (300, 4) if given["method"] == "survey" else (500, 20)
    row = repsys.simulate(**given, runs=small if given["n"] == "100" else large)
    assert abs(row[quantity] - value) <= 4 * math.hypot(error, row[f"{quantity}_se"])


@pytest.mark.parametrize(
    "adversary", ["none", "liar", "random", "mimic", "stuffing", "badmouthing", "collusion"]
)
def test_learning_the_table_is_as_good_as_knowing_it(adversary):
    learnt, aware = (
        repsys.simulate(0.9, 0.7, n=20_000, runs=2, adversary=adversary, method=method)
        for method in ("learnt", "aware")
    )
    assert learnt["error"] == pytest.approx(aware["error"], abs=0.001)
