"""The layout of messages that the ensemble kernels share.

Each node has `width` slots, 3 or a multiple of 4. Arrays have shape (runs, width, n), so a slot is
contiguous over nodes and loops over it vectorise. A node of lower degree has empty slots, which
hold J = 0 and point at themselves.
"""

import math
from typing import NamedTuple

import numpy as np

from repsys.arrays import Indices, Signs
from repsys.jit import kernel
from repsys.model.graphs import degrees_of
from repsys.model.instance import Instance


class Slots(NamedTuple):
    reverse: Indices  # for the slot of i → j, the flat index of the slot of j → i
    ratings: Signs  # J_ij

    @property
    def width(self) -> int:
        return self.reverse.shape[1]


def lay_out(batch: Instance) -> Slots:
    """The slots of a batch of instances that share one degree sequence."""
    n = batch.reputations.shape[1]
    degree = int(degrees_of(batch.pairs[:1], n).max())
    width = 3 if degree <= 3 else 4 * math.ceil(degree / 4)
    return Slots(*_lay_out(batch.pairs, batch.ratings, width, n))


@kernel
def _lay_out(pairs: Indices, ratings: Signs, width: int, n: int) -> tuple[Indices, Signs]:
    runs = pairs.shape[0]
    reverse = np.empty((runs, width * n), np.uint32)
    slot_ratings = np.zeros((runs, width * n), np.int8)
    next_slot = np.empty(n, np.uint32)
    for run in range(runs):
        for slot in range(width * n):
            reverse[run, slot] = slot
        for i in range(n):
            next_slot[i] = i
        for edge in range(pairs.shape[1]):
            i, j = pairs[run, edge, 0], pairs[run, edge, 1]
            i_to_j, j_to_i = next_slot[i], next_slot[j]
            next_slot[i] += n
            next_slot[j] += n
            reverse[run, i_to_j], reverse[run, j_to_i] = j_to_i, i_to_j
            slot_ratings[run, i_to_j] = slot_ratings[run, j_to_i] = ratings[run, edge]
    return reverse.reshape(runs, width, n), slot_ratings.reshape(runs, width, n)
