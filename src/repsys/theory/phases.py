"""The four phases of section 4, and what both solvers of the cavity equation report."""

from repsys.statistics import Results
from repsys.theory.equation import CavityEquation

START_SPREAD = 1e-2  # Appendix B's ε
SPONTANEOUS_ORDER = 3e-3  # the smallest m that counts as order without a field
MARGINAL = 1e-6  # a λ this close to zero is zero
TIE = 1e-7  # a |βĥ| below this is zero

_PHASES = {
    (False, False): "paramagnetic",
    (True, False): "ferromagnetic",
    (False, True): "glassy",
    (True, True): "mixed",
}


def report(equation: CavityEquation, measured: dict[str, float | None]) -> Results:
    """Add the phase to the measured error, m, ⟨m²⟩, λ and ρ."""
    value = {name: number or 0.0 for name, number in measured.items()}
    m = value["magnetization"]
    ordered = not equation.unbiased or abs(m) > max(
        SPONTANEOUS_ORDER, 4 * value["magnetization_se"]
    )
    unstable = value["decay_rate"] < -max(MARGINAL, 3 * value["decay_rate_se"])
    results: Results = {**measured, "phase": _PHASES[ordered, unstable]}
    if equation.unbiased and m < 0:  # of two mirror solutions, report the one with m ≥ 0
        results |= {"magnetization": -m, "error": 1 - value["error"]}
    return results
