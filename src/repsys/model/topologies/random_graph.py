"""Random simple graphs with the paper's degree profile: ⌊c⌋ or ⌊c⌋ + 1, with mean c."""

import math

import numpy as np

from repsys.arrays import Indices, Integers
from repsys.errors import InputError
from repsys.jit import kernel
from repsys.model.graphs import Topology, check_degree
from repsys.model.randomness import Seeds, index_below, random_word

_PATIENCE = 100  # failed draws in a row after which the stubs left count as unmatchable


def _check(n: int, degree: float) -> None:
    check_degree(n, degree)
    if float(degree).is_integer() and n * degree % 2:
        raise InputError(f"no graph has degree {degree:g} on n = {n} nodes: n × degree is odd")


def _degree_distribution(degree: float) -> dict[int, float]:
    low = math.floor(degree)
    return {low: 1 - (degree - low), low + 1: degree - low}


def degree_sequence(n: int, degree: float) -> Integers:
    """Degrees whose sum is the even number nearest to n × degree."""
    low = math.floor(degree)
    degrees = np.full(n, low)
    degrees[: 2 * math.floor(n * degree / 2 + 0.5) - n * low] += 1
    return degrees


def random_graphs(n: int, degree: float, seeds: Seeds) -> Indices:
    """One edge list per seed, shape (graphs, edges, 2)."""
    degrees = degree_sequence(n, degree)
    if 2 * degree <= n - 1:
        return _sample(degrees, seeds)
    # Matching jams on dense graphs, so draw the missing edges instead.
    return np.stack([_complement(gaps, n) for gaps in _sample(n - 1 - degrees, seeds)])


def _complement(pairs: Indices, n: int) -> Indices:
    joined = np.ones((n, n), bool)
    joined[pairs.min(axis=1), pairs.max(axis=1)] = False
    return np.argwhere(np.triu(joined, 1)).astype(np.uint32, order="C")


def _sample(degrees: Integers, seeds: Seeds) -> Indices:
    pairs = np.empty((seeds.size, degrees.sum() // 2, 2), np.uint32)
    _match_all(degrees, seeds, np.empty((degrees.size, degrees.max()), np.uint32), pairs)
    return pairs


@kernel
def _match_all(degrees: Integers, seeds: Seeds, neighbours: Indices, pairs: Indices) -> None:
    stubs, filled = np.empty(2 * pairs.shape[1], np.uint32), np.empty(degrees.size, np.uint32)
    for graph in range(seeds.size):
        attempt = 0
        while not _match(
            degrees, random_word(seeds[graph], attempt), stubs, neighbours, filled, pairs[graph]
        ):
            attempt += 1


@kernel
def _match(
    degrees: Integers,
    seed: np.uint64,
    stubs: Indices,
    neighbours: Indices,
    filled: Indices,
    pairs: Indices,
) -> bool:
    """Join random pairs of stubs, redrawing loops and double edges. False if that jams.

    This is Steger and Wormald's (1999) sampler, which is uniform as n → ∞.
    """
    free = 0
    for node in range(degrees.size):
        filled[node] = 0
        for slot in range(neighbours.shape[1]):
            neighbours[node, slot] = node  # so the search for double edges finds loops too
        for _ in range(degrees[node]):
            stubs[free] = node
            free += 1

    draws = failures = 0
    while free > 0 and failures < _PATIENCE:
        word = random_word(seed, draws)
        draws += 1
        first, second = index_below(word, free), index_below(word >> np.uint64(32), free)
        i, j = stubs[first], stubs[second]
        taken = False
        for slot in range(neighbours.shape[1]):
            taken |= neighbours[i, slot] == j
        if taken:
            failures += 1
            continue
        failures = 0
        neighbours[i, filled[i]], neighbours[j, filled[j]] = j, i
        filled[i] += 1
        filled[j] += 1
        free -= 2
        stubs[max(first, second)] = stubs[free + 1]
        stubs[min(first, second)] = stubs[free]
        pairs[free // 2, 0], pairs[free // 2, 1] = i, j
    return free == 0


RANDOM = Topology(
    __name__,
    random_graphs,
    _check,
    regular=True,
    degree_distribution=_degree_distribution,
    max_degree=lambda n, degree: math.ceil(degree),
    width=lambda n, degree: 2 + 0.72 * n * max(degree - 2, 0) / (degree + 1),
)
