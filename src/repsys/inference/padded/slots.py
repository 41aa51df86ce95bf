"""How the padded kernels store a graph and its messages.

A slot is the place of one directed edge i → j. Every node has the same number of slots, the
`width`, which is 3 or a multiple of 4. Slot k of node i has the flat index k·n + i, so the k-th
slots of all nodes are contiguous, and a loop over nodes vectorises.

A node with fewer neighbours has empty slots. These hold J = 0, which makes their bias u zero, and
they are their own reverse.
"""

import math
from typing import NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.model.graphs import degrees_of
from repsys.model.instance import Instance
from repsys.support.arrays import Indices, Signs


class Slots(NamedTuple):
    """A batch of instances. Both arrays have the shape (runs, width, n)."""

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
    reverse = np.tile(np.arange(width * n, dtype=np.uint32), (len(batch.pairs), 1))
    ratings = np.zeros(reverse.shape, np.int8)
    _lay_out(batch.pairs, batch.ratings, np.empty(n, np.uint32), reverse, ratings)
    return Slots(reverse.reshape(-1, width, n), ratings.reshape(-1, width, n))


@bare_kernel
def _lay_out(
    pairs: Indices, ratings: Signs, next_slot: Indices, reverse: Indices, slot_ratings: Signs
) -> None:
    """Give each edge the next free slot at both of its ends. Fills in the last two arrays."""
    n = next_slot.size
    for run in range(len(pairs)):
        for i in range(n):
            next_slot[i] = i
        for edge in range(pairs.shape[1]):
            i, j = pairs[run, edge, 0], pairs[run, edge, 1]
            i_to_j, j_to_i = next_slot[i], next_slot[j]
            next_slot[i] += n
            next_slot[j] += n
            reverse[run, i_to_j], reverse[run, j_to_i] = j_to_i, i_to_j
            slot_ratings[run, i_to_j] = slot_ratings[run, j_to_i] = ratings[run, edge]
