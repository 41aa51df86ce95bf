"""What a topology is, and the tools that its samplers share.

A graph is an edge list of shape (edges, 2), with each edge once. A batch of graphs has a leading
axis, and its shorter lists are filled up with (0, 0), which is no edge.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from repsys.compiled.jit import kernel
from repsys.model.randomness import Seeds, index_below, random_word, spawn
from repsys.support.arrays import Floats, Indices, Integers
from repsys.support.errors import InputError

Sampler = Callable[..., Indices]  # (n, degree, seeds) → one graph per seed


def check_degree(n: int, degree: float) -> None:
    """Refuse a mean degree that no simple graph on n nodes has."""
    if degree > n - 1:
        raise InputError(f"no graph has degree {degree:g} on n = {n} nodes: the most is n - 1")


class Topology(NamedTuple):
    """An ensemble of simple graphs with n nodes and mean degree c.

    Each keyword-only argument of its functions that has a default is an option of the topology,
    and so a parameter of `simulate`. A function gets those of the options that it names.
    """

    module: str  # Its file's __name__. Results are recomputed when that code changes.
    sample: Sampler
    check: Callable[..., None] = check_degree  # raises InputError unless such a graph exists
    degree: float | None = None  # is set where the topology leaves no choice
    mean_degree: Callable[[int], float] | None = None  # at this n, if borders lower it
    fixed_degrees: bool = False  # whether all its graphs share one degree sequence, with no hubs
    degree_distribution: Callable[..., dict[int, float]] | None = None  # Λ(k), if it is tree-like
    # Gives μ. A topology whose stubs are paired at random sets this to `mixing.mixing_option`.
    mixing: Callable[..., float] = lambda: 1.0
    # The next two give typical values at (n, c), by which a method refuses what it cannot do.
    max_degree: Callable[..., float] = lambda n, c: min(c + 5 * c**0.5, n - 1)
    width: Callable[..., float] | None = None  # for the method `exact`, which else measures it


def one_by_one(draw: Callable[..., np.ndarray]) -> Sampler:
    """A sampler that calls `draw(n, degree, seed)` for each graph, and drops loops and repeats."""

    @functools.wraps(draw)  # so that the options of `draw` are those of the sampler
    def sample(n: int, degree: float, seeds: Seeds, **options: Any) -> Indices:
        drawn = (np.array(draw(n, degree, seed, **options), np.uint32, order="C") for seed in seeds)
        graphs = [simple(pairs, n) for pairs in drawn]
        batch = np.zeros((len(graphs), max(map(len, graphs)), 2), np.uint32)
        for row, graph in zip(batch, graphs, strict=True):
            row[: len(graph)] = graph
        return batch

    return sample


def uniforms(seed: np.uint64, count: int) -> Floats:
    """The first `count` random numbers of the seed's stream, uniform in [0, 1)."""
    return (spawn(seed, 0, count) >> np.uint64(11)) * 2.0**-53


@kernel
def simple(pairs: Indices, n: int) -> Indices:
    """The edges in their order, without loops and repeats. Overwrites `pairs`."""
    size = 2 * len(pairs) + 1
    seen = np.zeros(size, np.int64)  # This is a hash set of the edges so far, with 0 for empty.
    kept = 0
    for edge in range(len(pairs)):
        low, high = min(pairs[edge, 0], pairs[edge, 1]), max(pairs[edge, 0], pairs[edge, 1])
        if high >= n:
            raise IndexError("a topology named a node outside 0 … n − 1")
        key = np.int64(low) * n + high
        place = int(np.int64(index_below(random_word(np.uint64(0), key), size)))
        while seen[place] != 0 and seen[place] != key:
            place = place + 1 if place + 1 < size else 0
        if seen[place] == 0 and low != high:
            seen[place] = key
            pairs[kept, 0], pairs[kept, 1] = low, high
            kept += 1
    return pairs[:kept]


@kernel
def degrees_of(batch: Indices, n: int) -> Integers:
    """The degree of each node in each graph of a batch, of shape (graphs, n)."""
    degrees = np.zeros((len(batch), n), np.int64)
    for graph in range(len(batch)):
        for edge in range(batch.shape[1]):
            i, j = batch[graph, edge, 0], batch[graph, edge, 1]
            degrees[graph, i] += i != j
            degrees[graph, j] += i != j
    return degrees
