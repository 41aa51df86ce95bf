"""BP in odds, the variables that the kernels use in place of the paper's fields.

With x = exp(2βh), w = exp(2βu) and K = exp(2βJ), the two halves of eq. 12,

    h_i→j = B + Σ_{k ∈ ∂i∖j} u_k→i          tanh βu = tanh βJ · tanh βh

become

    x_i→j = exp(2βB) Π_{k ∈ ∂i∖j} w_k→i     w = (K x + 1) / (x + K)

These need no tanh, and they keep their precision where a message is nearly certain.
"""

import math
from typing import NamedTuple

from repsys.model.assumptions import Couplings

# Kernels cap x at this value. That changes no w, and a product of three such x is still finite.
SATURATED_ODDS = 1e100
_ROUNDING = 2e-14  # A relative change of x below this is a rounding error, however small β is.


class SweepRule(NamedTuple):
    """The inputs of Appendix A, translated into odds."""

    bond: float  # K for J = +1, which is exp(2β)
    prior: float  # exp(2βB)
    max_sweeps: int
    band: float  # BP has converged once every x changes by less than this factor


def convergence_band(beta: float, tolerance: float) -> float:
    """The factor by which x changes when h moves by `tolerance`, which is Appendix A's ε."""
    return math.exp(min(max(2 * abs(beta) * tolerance, _ROUNDING), 700))  # exp(710) overflows.


def sweep_rule(assumed: Couplings, max_sweeps: int, tolerance: float) -> SweepRule:
    """The rule that stops once no h moves by as much as `tolerance`."""
    bond, prior = math.exp(2 * assumed.beta), math.exp(2 * assumed.field)
    return SweepRule(bond, prior, max_sweeps, convergence_band(assumed.beta, tolerance))
