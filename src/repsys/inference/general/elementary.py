"""ln x and exp x, in plain arithmetic, because a call to the C library stops a loop vectorising.

Each splits off a power of 2, by reading or writing the exponent bits of the float, and takes a Padé
approximant of the rest. They are good to 10⁻⁸ where x, or exp x, lies within 10^±300, and do not
check that range. ln 1 = 0 and exp 0 = 1 are exact, so damping with them moves no fixed point of BP.
"""

import math

import numpy as np

from repsys.compiled.jit import kernel

_LN2 = math.log(2)
_ROOT_HALF = 0x3FE6A09E667F3BCD  # the bits of √½
# Floats of this size have no fractional bits. So adding it rounds x to a whole number, which the
# low bits of the sum then hold. This converts between floats and integers in vector registers.
_ROUNDER = 1.5 * 2.0**52
_ROUNDER_BITS = 0x4338000000000000  # the bits of _ROUNDER


@kernel
def log(x: float) -> float:
    """ln x = k ln 2 + ln(1 + y), with k chosen so that √½ ≤ 1 + y < √2."""
    bits = np.float64(x).view(np.int64)
    k = np.int64(np.uint64(bits - _ROOT_HALF + (1023 << 52)) >> np.uint64(52)) - 1023
    y = np.int64(bits - (k << 52)).view(np.float64) - 1  # x = 2^k (1 + y)
    square = y * y
    above = y * ((420 + 630 * y) + square * (260 + 25 * y))
    below = (420 + 840 * y) + square * ((540 + 120 * y) + 6 * square)
    return (np.int64(k + _ROUNDER_BITS).view(np.float64) - _ROUNDER) * _LN2 + above / below


@kernel
def exp(x: float) -> float:
    """exp x = 2^k exp r, with k chosen so that |r| ≤ ½ ln 2."""
    shifted = x * (1 / _LN2) + _ROUNDER
    r = x - (shifted - _ROUNDER) * _LN2  # x = k ln 2 + r
    even, odd = 120 + 12 * (r * r), r * (60 + r * r)
    power = np.int64((np.float64(shifted).view(np.int64) + 1023) << 52).view(np.float64)
    return power * ((even + odd) / (even - odd))
