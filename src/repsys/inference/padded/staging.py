"""A faster `values[index]`, for a permutation of more messages than the CPU's cache holds.

Done directly, each entry would wait for main memory. So the permutation is split in two. The first
only rearranges each cache-sized block of `values` into the order in which it will be read. The
second then reads every block from start to end, a pattern that the CPU can fetch ahead.
"""

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.compiled.prefetch import prefetch
from repsys.support.arrays import Floats, Indices

LARGE = 600_000  # the fewest messages for which staging pays
_BLOCKS = 128


@kernel
def _block_size(size: int) -> int:
    """The length of a block, roughly an odd number of cache lines of 8 floats.

    The blocks are read side by side, and with such a length they fall into different cache sets.
    """
    return (size // _BLOCKS + 8) | 8


@kernel
def route(index: Indices, first: Indices, second: Indices) -> None:
    """Fill in `first` and `second`, so that values[first][second] equals values[index]."""
    size = _block_size(index.size)
    cursor = np.empty(_BLOCKS, np.int64)
    for block in range(_BLOCKS):
        cursor[block] = block * size
    for slot in range(index.size):
        block = index[slot] // size
        first[cursor[block]], second[slot] = index[slot], cursor[block]
        cursor[block] += 1


@bare_kernel
def stage(values: Floats, first: Indices, staged: Floats) -> None:
    """Set `staged` to values[first], and meanwhile fetch the next block into the cache."""
    size = _block_size(first.size)
    for slot in range(first.size):
        prefetch(values, min(slot + size, first.size - 1))
        staged[slot] = values[first[slot]]
