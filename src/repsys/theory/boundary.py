"""Phase boundaries, by root-finding on density evolution."""

from functools import cache
from typing import Any

from scipy.optimize import brentq

from repsys.model.records import Assumed, Planted
from repsys.support.progress import report
from repsys.support.statistics import Results
from repsys.theory.density import measure
from repsys.theory.equation import CavityEquation, Iteration, cavity_equation
from repsys.theory.limits import UNSTABLE_PHASES
from repsys.theory.phases import MARGINAL, Measured, phase, take_limit

PRECISION = 1e-4  # of a boundary's location
_SOLUTIONS = 16  # A search solves about this many equations. Progress is reported against it.


def locate(
    planted: Planted, assumed: Assumed, iteration: Iteration, bins: int, along: str, until: float
) -> Results:
    """Where the phase changes as the parameter `along` moves from its own value to `until`.

    If only one end is stable, that is the zero of λ. If both ends share a phase, `found` is
    false and `location` is `until`.
    """
    moving = ("p", "p_hat") if along == "nishimori" else (along,)
    origin = (planted._asdict() | assumed._asdict())[moving[0]]

    def at(value: float) -> CavityEquation:
        return cavity_equation(_moved(planted, moving, value), _moved(assumed, moving, value))

    @cache
    def solution(equation: CavityEquation) -> Measured:
        solved = solution.cache_info().currsize
        return measure(
            equation, iteration, bins, lambda done, total: report(solved + done / total, _SOLUTIONS)
        )

    def phase_at(value: float) -> str:
        return phase(*take_limit(at(value), solution))

    def stability(value: float) -> float:
        """λ, capped to help the root finder, and shifted so that a marginal λ is stable."""
        return min(solution(at(value))["decay_rate"] or 0.0, 1.0) + MARGINAL

    def left_behind(value: float) -> float:
        """−1 while the phase is still the first one, and +1 beyond it."""
        return -1.0 if phase_at(value) == before else 1.0

    before, after = phase_at(origin), phase_at(until)
    location = until
    if before != after:
        loses_stability = (before in UNSTABLE_PHASES) != (after in UNSTABLE_PHASES)
        location = brentq(
            stability if loses_stability else left_behind, origin, until, xtol=PRECISION
        )
    return {
        "found": before != after,
        "location": location,
        "phase_before": before,
        "phase_after": after,
    }


def _moved(record: Any, names: tuple[str, ...], value: float) -> Any:
    """The record, with those of the named fields that it has set to the value."""
    return record._replace(**{name: value for name in names if name in record._fields})
