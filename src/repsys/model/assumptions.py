"""What inference assumes, (p̂, q̂), as the couplings of the posterior: β = α_p̂ and βB = α_q̂.

Where the couplings are infinite or zero, they are set just short of that. So every formula gives
its limit on the edge of the parameter square, with no special case.
"""

import math
from typing import NamedTuple

_CERTAIN = 34.5  # A coupling of this size stands for infinity: it gives odds of 10^30 to one.
_WEAKEST = 1e-9  # This stands for β = 0, as fields are measured in units of β.
_HEADROOM = 315.0  # A node's biases may sum to this: exp[2 (_HEADROOM + _CERTAIN)] is a float.


class Couplings(NamedTuple):
    beta: float
    field: float  # βB


def alpha(probability: float) -> float:
    """α = ½ ln[P / (1 − P)], so that a ±1 variable has the weight exp(αx)."""
    if probability in (0.0, 1.0):
        return math.copysign(math.inf, probability - 0.5)
    return 0.5 * math.log(probability / (1 - probability))


def certain_field(q_hat: float, largest_bias: float, max_degree: int) -> float:
    """βB at q̂ = 0 or 1: large enough to outweigh all of a node's ratings."""
    return math.copysign(_CERTAIN + max_degree * largest_bias, q_hat - 0.5)


def couplings(p_hat: float, q_hat: float, max_degree: int) -> Couplings:
    """The couplings, bounded so that no product of likelihood ratios at a node overflows."""
    beta, field = alpha(p_hat), alpha(q_hat)
    terms = max_degree * (2 if math.isinf(field) else 1)
    strength = min(max(abs(beta), _WEAKEST), _CERTAIN, _HEADROOM / terms)
    if math.isinf(field):
        field = certain_field(q_hat, strength, max_degree)
    elif abs(field) > _CERTAIN:
        field = math.copysign(_CERTAIN, field)
    return Couplings(math.copysign(strength, beta), field)
