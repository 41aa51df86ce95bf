"""Graphs with hubs: a simple configuration model with degrees ∝ k^−2.5, cut off at √n."""

import math
from functools import cache

import numpy as np

from repsys.compiled.jit import kernel
from repsys.model.graphs import Topology, one_by_one, simple
from repsys.model.mixing import mixing_option
from repsys.model.randomness import index_below, random_word, uniform
from repsys.support.arrays import Indices
from repsys.support.errors import InputError

# Stubs that made a loop or a repeat are matched again, in this many rounds, and then dropped.
_ROUNDS = 10


@cache
def _lowest(highest: float, mean: float) -> float:
    """Where a density ∝ x^−2.5 must begin, to have this mean.

    With s = √(lowest/highest), mean/highest = 3s² / (1 + s + s²), a quadratic equation.
    """
    ratio = mean / highest
    s = (ratio + math.sqrt(3 * ratio * (4 - ratio))) / (2 * (3 - ratio))
    return s * s * highest


def _draw(n: int, degree: float, seed: np.uint64) -> Indices:
    return _configure(n, _lowest(math.sqrt(n), degree), math.sqrt(n), seed)


@kernel
def _configure(n: int, lowest: float, highest: float, seed: np.uint64) -> Indices:
    """Draw degrees between `lowest` and `highest`, and pair their stubs (half-edges) at random."""
    degree_seed, stub_seed = random_word(seed, 0), random_word(seed, 1)
    first, last = lowest**-1.5, highest**-1.5
    unmatched = np.empty(n, np.int64)
    total = 0
    for node in range(n):
        x = (first + (last - first) * uniform(degree_seed, node)) ** (-2 / 3)
        unmatched[node] = int(x + uniform(degree_seed, n + node))
        total += unmatched[node]

    stubs = np.empty(total, np.uint32)  # Entries 2k and 2k + 1 are the ends of edge k.
    edges = draws = 0
    for _ in range(_ROUNDS):
        first_free = end = 2 * edges
        for node in range(n):  # Append the unmatched stubs in random order.
            for _ in range(unmatched[node]):
                place = first_free + int(
                    index_below(random_word(stub_seed, draws), end - first_free + 1)
                )
                stubs[end] = stubs[place]
                stubs[place] = node
                draws, end = draws + 1, end + 1
        edges = len(simple(stubs[: end - end % 2].reshape(-1, 2), n))
        if edges == total // 2:
            break
        for node in stubs[first_free : 2 * edges]:
            unmatched[node] -= 1
    return stubs[: 2 * edges].reshape(-1, 2)


def _check(n: int, degree: float) -> None:
    if degree * degree >= n:
        raise InputError(f"a power-law graph needs degree < √n, not degree {degree:g} at n = {n}")


POWER_LAW = Topology(
    __name__,
    one_by_one(_draw),
    _check,
    mixing=mixing_option,
    max_degree=lambda n, degree: math.sqrt(n),
    width=lambda n, degree: 2 + 0.011 * n * degree**2,
)
