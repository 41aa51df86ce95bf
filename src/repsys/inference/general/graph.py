"""One planted instance as adjacency lists, in an order that lets loops over messages vectorise.

A node has one *slot* for each neighbour, and an array "by slot" holds one message for each. The
slots are not stored node by node, as in compressed sparse rows, but in the jagged diagonal format:

- Entities are renumbered by falling degree. We call the new numbers *nodes*.
- Row k holds the k-th slot of every node that has one, so node i's is at rows[k] + i.

For the degrees 3, 2, 2 and 1, the slots belong to the nodes 0 1 2 3 | 0 1 2 | 0, and rows is [0, 4,
7, 8]. A loop along a row thus reads consecutive nodes and slots, and needs no padding.

A slot's *kind* encodes the edge's two ratings: 2 if the slot's owner rated the neighbour
positively, plus 1 if the neighbour rated the owner positively. The paper's J is −1, 0, 0 and +1 for
the kinds 0 to 3.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from repsys.compiled.jit import bare_kernel, kernel
from repsys.inference.method import Estimates
from repsys.model.instance import Instance
from repsys.support.arrays import Floats, Indices, Signs


class Ratings(NamedTuple):
    """The ratings of a batch of instances, without the true reputations."""

    n: int
    pairs: Indices  # (runs, edges, 2)
    forth: Signs  # (runs, edges): what the first of a pair says of the second
    back: Signs  # (runs, edges): what the second says of the first


class Graph(NamedTuple):
    """The adjacency lists and the ratings of one instance."""

    entities: Indices  # by node: its number in the instance
    degrees: Indices  # by node
    rows: Indices  # by row: its first slot; one more entry holds the number of slots
    reverse: Indices  # by slot: the neighbour's slot for the same edge
    neighbours: Indices  # by slot: the node at the other end
    kinds: NDArray[np.uint8]  # by slot
    edges: Indices  # by edge: one of its two slots


def ratings_of(batch: Instance) -> Ratings:
    """What a method may see of a batch. In the paper's model, `back` is the same as `forth`."""
    back = batch.ratings if batch.replies is None else batch.replies
    return Ratings(batch.reputations.shape[1], batch.pairs, batch.ratings, back)


@kernel
def graph_of(ratings: Ratings, run: int) -> Graph:
    """Lay out instance number `run` of the batch."""
    n, pairs = ratings.n, ratings.pairs[run]
    size = len(pairs)
    # Instances with fewer edges than others in their batch are padded with self-loops.
    while size > 0 and pairs[size - 1, 0] == pairs[size - 1, 1]:
        size -= 1
    degree_of, largest = np.zeros(n, np.uint32), 0
    for edge in range(size):
        for entity in (pairs[edge, 0], pairs[edge, 1]):
            degree_of[entity] += 1
            largest = max(largest, degree_of[entity])

    above = np.zeros(largest + 1, np.uint32)  # how many nodes have a degree above k
    for entity in range(n):
        for k in range(degree_of[entity]):
            above[k] += 1
    rows = np.zeros(largest + 1, np.uint32)
    for k in range(largest):
        rows[k + 1] = rows[k] + above[k]
    nodes, entities = np.empty(n, np.uint32), np.empty(n, np.uint32)
    for entity in range(n):  # A counting sort: above[d] is the next free node of degree d.
        nodes[entity], entities[above[degree_of[entity]]] = above[degree_of[entity]], entity
        above[degree_of[entity]] += 1

    degrees, edges = np.zeros(n, np.uint32), np.empty(size, np.uint32)
    reverse, neighbours = np.empty(2 * size, np.uint32), np.empty(2 * size, np.uint32)
    kinds = np.empty(2 * size, np.uint8)
    for edge in range(size):
        i, j = nodes[pairs[edge, 0]], nodes[pairs[edge, 1]]
        ij, ji = rows[degrees[i]] + i, rows[degrees[j]] + j
        degrees[i], degrees[j], edges[edge] = degrees[i] + 1, degrees[j] + 1, ij
        forth, back = ratings.forth[run, edge] > 0, ratings.back[run, edge] > 0
        reverse[ij], neighbours[ij], kinds[ij] = ji, j, 2 * forth + back
        reverse[ji], neighbours[ji], kinds[ji] = ij, i, 2 * back + forth
    return Graph(entities, degrees, rows, reverse, neighbours, kinds, edges)


@bare_kernel
def write_estimates(
    found: Estimates, run: int, graph: Graph, scores: Floats, sweeps: int, converged: bool
) -> None:
    """Write one run's outcome into `found`. `scores` is by node, and is stored by entity."""
    found.iterations[run], found.converged[run] = sweeps, converged
    for node, entity in enumerate(graph.entities):
        found.scores[run, entity] = scores[node]
