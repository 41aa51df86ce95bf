"""Fetching the messages of a large graph in two steps that both stay in the CPU's cache.

Once messages outgrow the cache, `values[index]` waits on main memory for each one. So we first
copy them, one cache-sized block of `values` at a time, into the order in which they will be read.
The reader then follows one sequential stream per block.
"""

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.compiled.prefetch import prefetch
from repsys.support.arrays import Floats, Indices

LARGE = 600_000  # the fewest messages for which staging pays
_STREAMS = 128


@kernel
def _block_size(size: int) -> int:
    return (size // _STREAMS + 8) | 8  # an odd number of cache lines, so streams share no cache set


@kernel
def route(index: Indices, first: Indices, second: Indices) -> None:
    """Split a permutation in two: values[index] equals values[first][second]."""
    size = _block_size(index.size)
    cursor = np.empty(_STREAMS, np.int64)
    for block in range(_STREAMS):
        cursor[block] = block * size
    for slot in range(index.size):
        block = index[slot] // size
        first[cursor[block]], second[slot] = index[slot], cursor[block]
        cursor[block] += 1


@bare_kernel
def stage(values: Floats, first: Indices, staged: Floats) -> None:
    size = _block_size(first.size)
    for slot in range(first.size):
        prefetch(values, min(slot + size, first.size - 1))  # the next block
        staged[slot] = values[first[slot]]
