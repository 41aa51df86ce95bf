"""One planted instance, laid out for message passing with no padding.

A node owns one *slot* per neighbour. The slot's *kind* says what the two said of each other:
2 if the owner's rating was positive, plus 1 if the neighbour's was.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from repsys.arrays import Indices, Signs
from repsys.jit import kernel
from repsys.model.instance import Instance


class Ratings(NamedTuple):
    """All that inference may see of a batch of instances."""

    n: int
    pairs: Indices  # (runs, edges, 2)
    forth: Signs  # (runs, edges): what the first of a pair says of the second
    back: Signs


class Graph(NamedTuple):
    starts: Indices  # node i owns the slots starts[i] : starts[i + 1]
    owners: Indices  # by slot
    reverse: Indices  # by slot: the neighbour's slot for the same edge
    kinds: NDArray[np.uint8]  # by slot


def ratings_of(batch: Instance) -> Ratings:
    back = batch.ratings if batch.replies is None else batch.replies
    return Ratings(batch.reputations.shape[1], batch.pairs, batch.ratings, back)


@kernel
def connect(ratings: Ratings, run: int) -> Graph:
    """A node's slots are in the order of its edges."""
    n, pairs = ratings.n, ratings.pairs[run]
    edges = len(pairs)
    while edges > 0 and pairs[edges - 1, 0] == pairs[edges - 1, 1]:
        edges -= 1
    starts = np.zeros(n + 1, np.uint32)
    for edge in range(edges):
        starts[pairs[edge, 0]] += 1
        starts[pairs[edge, 1]] += 1
    for node in range(n):  # for now, where each node's slots end
        starts[node + 1] += starts[node]

    owners, reverse = np.empty(2 * edges, np.uint32), np.empty(2 * edges, np.uint32)
    kinds = np.empty(2 * edges, np.uint8)
    for edge in range(edges - 1, -1, -1):
        i, j = pairs[edge, 0], pairs[edge, 1]
        starts[i] -= 1
        starts[j] -= 1
        ij, ji = starts[i], starts[j]
        forth, back = ratings.forth[run, edge] > 0, ratings.back[run, edge] > 0
        owners[ij], reverse[ij], kinds[ij] = i, ji, 2 * forth + back
        owners[ji], reverse[ji], kinds[ji] = j, ij, 2 * back + forth
    return Graph(starts, owners, reverse, kinds)
