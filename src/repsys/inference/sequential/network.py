"""Who rated whom, laid out for message passing on a graph with any degrees.

Two entities are neighbours if either rated the other. An entity has one *slot* per neighbour, as
a row of a sparse matrix has one entry per column in use. The slot's *kind* is a number from 0 to 8
that encodes the signs that the entity gave and received there, each −1, +1 or 0 for no rating:

    kind = 3 · given + received + 4
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from repsys.compiled.jit import kernel
from repsys.support.arrays import Indices, Integers

# The two signs of each kind.
GIVEN = np.repeat([-1, 0, 1], 3)
RECEIVED = np.tile([-1, 0, 1], 3)


class Network(NamedTuple):
    """The slots of all entities, in compressed sparse rows."""

    starts: Indices  # entity i owns the slots starts[i] : starts[i + 1]
    opposite: Indices  # by slot: the neighbour's slot for the same pair
    kinds: NDArray[np.uint8]  # by slot

    @property
    def size(self) -> int:
        """The number of entities."""
        return len(self.starts) - 1

    def pairs_by_kind(self) -> NDArray[np.float64]:  # No result depends on this in a cell.
        """How many pairs there are of each kind. A pair counts ½ from either end."""
        return np.array([np.count_nonzero(self.kinds == kind) for kind in range(len(GIVEN))]) / 2


def connect(n: int, raters: ArrayLike, ratees: ArrayLike, signs: ArrayLike) -> Network:
    """The network of n entities in which each rater gave its ratee a sign (0 for no rating).

    No ordered pair may occur twice, and nobody may rate themselves.
    """
    given = csr_array((signs, (raters, ratees)), shape=(n, n), dtype=np.int8)
    pairs = 3 * given + given.T  # This is zero, and so absent, only if neither rated the other.
    pairs.sort_indices()
    starts = pairs.indptr.astype(np.uint32)
    return Network(starts, _opposite_slots(starts, pairs.indices), (pairs.data + 4).astype("u1"))


def connect_mutual(n: int, pairs: Indices | Integers, signs: ArrayLike) -> Network:
    """The paper's undirected network: the two of each pair gave each other the same sign."""
    return connect(n, pairs.ravel(), pairs[:, ::-1].ravel(), np.repeat(signs, 2))


@kernel
def _opposite_slots(starts: Indices, neighbours: Integers) -> Indices:
    """For the slot of i → j, the slot of j → i.

    We meet the entities i in rising order, and j's slots are sorted by neighbour too. So the slot
    that we want is always the first of j's that is still unclaimed.
    """
    unclaimed = starts.copy()
    opposite = np.empty(len(neighbours), np.uint32)
    for slot, neighbour in enumerate(neighbours):
        opposite[slot] = unclaimed[neighbour]
        unclaimed[neighbour] += 1
    return opposite
