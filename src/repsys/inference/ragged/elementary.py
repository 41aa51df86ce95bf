"""ln and exp of whole arrays, in place. Unlike the C library's, these loops vectorise.

Both split off a power of 2 and sum a series for the rest. Numbers must lie within 10^±300.
"""

import math

import numpy as np

from repsys.arrays import Floats
from repsys.jit import kernel

_LN2 = math.log(2)
_ROOT_HALF = 0x3FE6A09E667F3BCD  # the bits of √½
_ATANH = tuple(1 / (2 * k + 1) for k in reversed(range(10)))
_EXP = tuple(1 / math.factorial(k) for k in reversed(range(13)))


@kernel
def take_logs(values: Floats) -> None:
    """ln(2^k m) = k ln 2 + 2 atanh[(m − 1)/(m + 1)]."""
    for i in range(values.size):
        bits = np.float64(values[i]).view(np.int64)
        k = (bits - _ROOT_HALF) >> 52
        m = np.int64(bits - (k << 52)).view(np.float64)
        s = (m - 1) / (m + 1)
        series = 0.0
        for coefficient in _ATANH:
            series = series * (s * s) + coefficient
        values[i] = np.int32(k) * _LN2 + 2 * s * series


@kernel
def exponentiate(values: Floats) -> None:
    """exp(k ln 2 + r) = 2^k exp r."""
    for i in range(values.size):
        k = np.floor(values[i] * (1 / _LN2) + 0.5)
        r = values[i] - k * _LN2
        series = 0.0
        for coefficient in _EXP:
            series = series * r + coefficient
        values[i] = series * np.int64((np.int32(k) + 1023) << 52).view(np.float64)
