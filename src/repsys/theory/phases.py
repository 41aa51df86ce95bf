"""The four phases of section 4, and what both solvers of the cavity equation report."""

from collections.abc import Callable

import numpy as np

from repsys.inference.majority import independent_votes_error
from repsys.model.records import Planted
from repsys.support.statistics import Results
from repsys.theory.equation import CavityEquation, degree_profile

START_SPREAD = 1e-2  # Appendix B's ε
SPONTANEOUS_ORDER = 3e-3  # the smallest m that counts as order without a field
MARGINAL = 1e-6  # a λ this close to zero is zero

Measured = dict[str, float | None]  # the error, m, ⟨m²⟩ and λ, with their standard errors
Solver = Callable[[CavityEquation], Measured]

_PHASES = {
    (False, False): "paramagnetic",
    (True, False): "ferromagnetic",
    (False, True): "glassy",
    (True, True): "mixed",
}


def phase(equation: CavityEquation, measured: Measured) -> str:
    """Name the phase, by whether m differs from zero and whether λ is negative."""
    value = {name: number or 0.0 for name, number in measured.items()}
    ordered = not equation.unbiased or abs(value["magnetization"]) > max(
        SPONTANEOUS_ORDER, 4 * value["magnetization_se"]
    )
    unstable = value["decay_rate"] < -max(MARGINAL, 3 * value["decay_rate_se"])
    return _PHASES[ordered, unstable]


def take_limit(
    equation: CavityEquation, measure: Solver, arbiter: Solver | None = None
) -> tuple[CavityEquation, Measured]:
    """Solve the equation, and return the one whose solution holds, with that solution.

    At p̂ = 1 we use a large β in place of an infinite one. In an unstable solution the fields are
    of order β, so the finite βB should not matter. If the order vanishes without the field, it is
    an artefact of our β, and the equation with B = 0 holds. If an `arbiter` is given, that solver
    makes this test in place of `measure`.
    """
    measured = measure(equation)
    if equation.frozen and not equation.unbiased and phase(equation, measured) == "mixed":
        fieldless = equation._replace(field=0.0, unbiased=True)
        limit = (arbiter or measure)(fieldless)
        if phase(fieldless, limit) == "glassy":
            return fieldless, measure(fieldless) if arbiter else limit
    return equation, measured


def report(equation: CavityEquation, measured: Measured) -> Results:
    """Add the phase. Of two mirror solutions, report the one with m ≥ 0."""
    results: Results = {**measured, "phase": phase(equation, measured)}
    m, error = measured["magnetization"] or 0.0, measured["error"] or 0.0
    if equation.unbiased and m < 0:
        results |= {"magnetization": -m, "error": 1 - error}
    return results | {"majority_error": _majority_error(equation.planted)}


def _majority_error(planted: Planted) -> float | None:
    """The majority rule's error at large n, for comparison. It is None without an adversary."""
    if planted.adversary is None:
        return None
    profile = degree_profile(planted)
    census = [round(2**50 * profile.get(degree, 0)) for degree in range(max(profile) + 1)]
    return independent_votes_error(planted, np.array(census))
