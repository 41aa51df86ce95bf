"""What a topology is, and the tools that its samplers share.

A graph is an edge list of shape (edges, 2), with each edge once. A batch of graphs has a leading
axis, and its shorter lists are filled up with (0, 0), which is no edge.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from repsys.arrays import Indices
from repsys.errors import InputError
from repsys.jit import kernel
from repsys.model.randomness import Seeds

Sampler = Callable[[int, float, Seeds], Indices]  # (n, degree, seeds) → one graph per seed


def check_degree(n: int, degree: float) -> None:
    if degree > n - 1:
        raise InputError(f"no graph has degree {degree:g} on n = {n} nodes: the most is n - 1")


class Topology(NamedTuple):
    """An ensemble of simple graphs with n nodes and mean degree c."""

    module: str  # its file's __name__: results are recomputed when that code changes
    sample: Sampler
    check: Callable[[int, float], None] = check_degree  # InputError unless such a graph exists
    degree: float | None = None  # set where the topology leaves no choice
    regular: bool = False  # all its graphs share one degree sequence, which has no hubs
    degree_distribution: Callable[[float], dict[int, float]] | None = None  # Λ(k), if tree-like


def one_by_one(draw: Callable[[int, float, np.uint64], np.ndarray]) -> Sampler:
    """A sampler that calls `draw(n, degree, seed)` for each graph, and drops loops and repeats."""

    def sample(n: int, degree: float, seeds: Seeds) -> Indices:
        graphs = [simple(np.array(draw(n, degree, s), np.uint32, order="C"), n) for s in seeds]
        batch = np.zeros((len(graphs), max(map(len, graphs)), 2), np.uint32)
        for row, graph in zip(batch, graphs, strict=True):
            row[: len(graph)] = graph
        return batch

    return sample


@kernel
def simple(pairs: Indices, n: int) -> Indices:
    """The edges in their order, without loops and repeats. Overwrites `pairs`."""
    latest = np.full(n, -1, np.int32)  # each node's kept edges to higher nodes, as a linked list
    earlier = np.empty(len(pairs), np.int32)
    kept = 0
    for edge in range(len(pairs)):
        low, high = min(pairs[edge, 0], pairs[edge, 1]), max(pairs[edge, 0], pairs[edge, 1])
        if high >= n:
            raise IndexError("a topology named a node beyond n - 1")
        twin = latest[low]
        while twin >= 0 and pairs[twin, 1] != high:
            twin = earlier[twin]
        if twin < 0 and low != high:
            pairs[kept, 0], pairs[kept, 1] = low, high
            earlier[kept], latest[low] = latest[low], kept
            kept += 1
    return pairs[:kept]
