"""Phase boundaries, by root-finding on density evolution."""

from functools import cache
from typing import Any

from scipy.optimize import brentq

from repsys.statistics import Results
from repsys.theory.density import solve
from repsys.theory.limits import UNSTABLE_PHASES
from repsys.theory.phases import MARGINAL

PRECISION = 1e-4


def locate(*, along: str, until: float, **point: Any) -> Results:
    """Where the phase changes between `point` and the point with `along` set to `until`.

    If only one end is stable, that is the zero of λ. If both ends share a phase, `found` is
    false and `location` is `until`.
    """
    moving = ("p", "p_hat") if along == "nishimori" else (along,)
    origin = point[moving[0]]

    @cache
    def at(value: float) -> dict[str, Any]:
        moved: dict[str, Any] = dict.fromkeys(moving, value)
        return solve(**(point | moved), delta=1e-4)

    def stability(value: float) -> float:
        return min(at(value)["decay_rate"], 1.0) + MARGINAL

    def left_behind(value: float) -> float:
        return -1.0 if at(value)["phase"] == before else 1.0

    before, after = at(origin)["phase"], at(until)["phase"]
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
