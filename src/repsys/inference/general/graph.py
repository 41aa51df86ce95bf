"""One planted instance, laid out for message passing with no padding.

Nodes are renumbered by falling degree, and each owns one *slot* per neighbour. Row k holds the
k-th slots of all nodes that have so many, so node i's is rows[k] + i. Rows shorten like the steps
of a staircase, and a loop along one vectorises.

A slot's *kind* is 2 if its owner's rating was positive, plus 1 if the neighbour's was.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from repsys.compiled.jit import bare_kernel, kernel
from repsys.inference.method import Estimates
from repsys.model.instance import Instance
from repsys.support.arrays import Floats, Indices, Signs


class Ratings(NamedTuple):
    """All that inference may see of a batch of instances."""

    n: int
    pairs: Indices  # (runs, edges, 2)
    forth: Signs  # (runs, edges): what the first of a pair says of the second
    back: Signs


class Graph(NamedTuple):
    entities: Indices  # by node: its number in the instance
    degrees: Indices  # by node
    rows: Indices  # where each begins, and the last one ends
    reverse: Indices  # by slot: the neighbour's slot for the same edge
    neighbours: Indices  # by slot
    kinds: NDArray[np.uint8]  # by slot
    edges: Indices  # one of the two slots of each


def ratings_of(batch: Instance) -> Ratings:
    back = batch.ratings if batch.replies is None else batch.replies
    return Ratings(batch.reputations.shape[1], batch.pairs, batch.ratings, back)


@kernel
def graph_of(ratings: Ratings, run: int) -> Graph:
    n, pairs = ratings.n, ratings.pairs[run]
    size = len(pairs)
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
    for entity in range(n):  # a counting sort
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
    """Enter one run's outcome, under the instance's own node numbers."""
    found.iterations[run], found.converged[run] = sweeps, converged
    for node, entity in enumerate(graph.entities):
        found.scores[run, entity] = scores[node]
