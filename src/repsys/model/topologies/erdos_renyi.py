"""Erdős and Rényi's graphs: nc/2 distinct edges, chosen uniformly."""

import math

import numpy as np

from repsys.compiled.jit import kernel
from repsys.model.graphs import Topology, one_by_one, simple
from repsys.model.mixing import mixing_option
from repsys.model.randomness import index_below, random_word
from repsys.support.arrays import Indices


@kernel
def _draw(n: int, degree: float, seed: np.uint64) -> Indices:
    """The first nc/2 distinct edges in a stream of uniform pairs."""
    edges = int(n * degree / 2 + 0.5)
    pairs = np.empty((edges + edges // 8 + 16, 2), np.uint32)
    found = draws = 0
    while found < edges:
        for row in range(found, len(pairs)):
            word = random_word(seed, draws)
            draws += 1
            pairs[row, 0] = index_below(word, n)
            pairs[row, 1] = index_below(word >> np.uint64(32), n)
        found = len(simple(pairs, n))
    return pairs[:edges]


def _poisson(degree: float) -> dict[int, float]:
    """Λ(k), without the degrees that are rarer than 10⁻¹²."""
    chances = {
        k: math.exp(k * math.log(degree) - degree - math.lgamma(k + 1))
        for k in range(int(2 * degree) + 30)
    }
    return {k: chance for k, chance in chances.items() if chance > 1e-12}


ERDOS_RENYI = Topology(
    __name__,
    one_by_one(_draw),
    degree_distribution=_poisson,
    mixing=mixing_option,
    width=lambda n, degree: 2 + 0.06 * n * (degree - 1) * min(degree - 1, 1),
)
