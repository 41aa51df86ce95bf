"""Appendix A's precision, for kernels whose messages are odds, x = exp(2βh)."""

import math

_ROUNDING = 2e-14  # a relative change of x below this is noise, however small β is


def convergence_band(beta: float, tolerance: float) -> float:
    """The factor by which x changes when h moves by `tolerance`."""
    return math.exp(min(max(2 * abs(beta) * tolerance, _ROUNDING), 700))
