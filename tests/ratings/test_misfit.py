"""The warning that the paper's model does not fit."""

import re

import numpy as np
import pytest

from repsys import generate, infer
from repsys.ratings.misfit import cavity_fields


def test_cavity_fields_invert_the_bp_equation():
    rng = np.random.default_rng(0)
    cavity, coupling = rng.normal(0, 2, (2, 100)), rng.uniform(-1.2, 1.2, 100)
    fields = cavity + np.arctanh(np.tanh(coupling) * np.tanh(cavity[::-1]))
    assert cavity_fields(fields, coupling) == pytest.approx(cavity, abs=1e-3)


def test_a_plain_misfit_points_to_compare(market):
    lenient = market[market.rater % 10 > 0]
    graded = lenient.assign(
        rating=np.where(
            np.random.default_rng(0).random(len(lenient)) < 0.5 + lenient.ratee / 800, 1, -1
        )
    )
    assert re.search("does not fit.*repsys compare", infer(graded).summary["warnings"][-1])


@pytest.mark.parametrize("degree", [2, 3, 20])
@pytest.mark.parametrize(("p", "q"), [(0.6, 0.9), (0.8, 0.6), (0.9, 0.9), (0.999, 0.8)])
def test_the_papers_own_data_fits(p, q, degree):
    warnings = infer(generate(n=1000, p=p, q=q, degree=degree)[0]).summary["warnings"]
    assert not any("does not fit" in warning for warning in warnings)
