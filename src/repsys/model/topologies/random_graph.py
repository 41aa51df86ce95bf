"""Random simple graphs with the paper's degree profile: ⌊c⌋ or ⌊c⌋ + 1, with mean c."""

import math

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.model.graphs import Topology, check_degree
from repsys.model.mixing import mixing_option
from repsys.model.randomness import Seeds, index_below, random_word
from repsys.support.arrays import Indices, Integers
from repsys.support.errors import InputError

_PATIENCE = 100  # After this many failed draws in a row, the matching starts again.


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
    """The edges that this graph lacks."""
    joined = np.ones((n, n), bool)
    joined[pairs.min(axis=1), pairs.max(axis=1)] = False
    return np.argwhere(np.triu(joined, 1)).astype(np.uint32, order="C")


def _sample(degrees: Integers, seeds: Seeds) -> Indices:
    """One simple graph with these degrees for each seed, of shape (graphs, edges, 2)."""
    owners = np.arange(degrees.size, dtype=np.uint32).repeat(degrees)  # the node of each stub
    pairs = np.empty((seeds.size, owners.size // 2, 2), np.uint32)
    neighbours = np.empty(degrees.size * degrees.max(), np.uint32)
    next_slot = np.empty(degrees.size, np.uint32)
    _match(seeds, owners, np.empty_like(owners), neighbours, next_slot, pairs)
    return pairs


@bare_kernel
def _match(
    seeds: Seeds,
    owners: Indices,
    stubs: Indices,
    neighbours: Indices,
    next_slot: Indices,
    pairs: Indices,
) -> None:
    """Join random pairs of stubs, redrawing loops and double edges. Start anew if that jams.

    This is Steger and Wormald's (1999) sampler, which is uniform as n → ∞. It fills `pairs`.
    `stubs`, `neighbours` and `next_slot` are scratch space.
    """
    width, one = np.uint64(neighbours.size // next_slot.size), np.uint64(1)
    graph = attempt = 0
    while graph < seeds.size:
        for k in range(stubs.size):
            stubs[k] = owners[k]
        for k in range(neighbours.size):
            neighbours[k] = next_slot.size  # No node has this number.
        for node in range(next_slot.size):
            next_slot[node] = node * np.int64(width)

        seed, edges = random_word(seeds[graph], attempt), pairs[graph]
        free, draws, failures = np.uint64(stubs.size), 0, 0
        while free > 0 and failures < _PATIENCE:
            word, draws = random_word(seed, draws), draws + 1
            first, second = index_below(word, free), index_below(word >> np.uint64(32), free)
            i, j = stubs[first], stubs[second]
            slot, end = i * width, i * width + width
            while slot < end and neighbours[slot] != j:
                slot += one
            if slot < end or i == j:
                failures += 1
                continue
            neighbours[next_slot[i]], neighbours[next_slot[j]] = j, i
            next_slot[i] += 1
            next_slot[j] += 1
            free, failures = free - one - one, 0
            stubs[max(first, second)] = stubs[free + one]
            stubs[min(first, second)] = stubs[free]
            edges[free >> one, 0], edges[free >> one, 1] = i, j
        graph, attempt = (graph, attempt + 1) if free else (graph + 1, 0)


RANDOM = Topology(
    __name__,
    random_graphs,
    _check,
    fixed_degrees=True,
    degree_distribution=_degree_distribution,
    mixing=mixing_option,
    max_degree=lambda n, degree: math.ceil(degree),
    width=lambda n, degree: 2 + 0.72 * n * max(degree - 2, 0) / (degree + 1),
)
