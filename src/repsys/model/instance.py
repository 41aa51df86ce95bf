"""Planted instances: reputations r, and ratings J_ij = ξ_ij r_i r_j on a graph (section 2)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from repsys.arrays import Indices, Signs
from repsys.jit import kernel
from repsys.model.randomness import Seeds, random_word, spawn, uniform
from repsys.model.records import Planted, Run
from repsys.progress import report

_MESSAGES_PER_BATCH = 100_000


class Instance(NamedTuple):
    """One rating network or, with a leading axis on every array, a batch of them."""

    pairs: Indices  # (edges, 2), each undirected edge once
    ratings: Signs  # (edges,): what the first of a pair says of the second
    reputations: Signs  # (n,)
    replies: Signs | None = None  # (edges,): what the second says of the first, if not the same
    noisy: Signs | None = None  # (n,): +1 where an attack on nodes struck, else −1


def plant(planted: Planted, seed: int) -> Instance:
    """A single instance."""
    batch = next(plant_batches(planted, Run(1, seed)))
    first = Instance._make(part if part is None else part[0] for part in batch)
    return first._replace(pairs=first.pairs.astype(np.int64))


def plant_batches(planted: Planted, run: Run) -> Iterator[Instance]:
    """Independent instances, in batches of bounded memory. Reports progress."""
    n, degree = planted.n, planted.degree
    noisy_share, signal = planted.noise
    graph_seed, rating_seed = spawn(np.uint64(run.seed), 0, 2)
    size = max(1, int(_MESSAGES_PER_BATCH / (n * degree)))
    for first in range(0, run.runs, size):
        count = min(size, run.runs - first)
        pairs = planted.topology.sample(n, degree, spawn(graph_seed, first, count))
        seeds = spawn(rating_seed, first, count)
        yield Instance(pairs, *_rate(pairs, n, signal, float(planted.q), noisy_share, seeds))
        report(first + count, run.runs)


@kernel
def _rate(
    pairs: Indices, n: int, p: float, q: float, noisy_share: float, seeds: Seeds
) -> tuple[Signs, Signs]:
    ratings = np.empty(pairs.shape[:2], np.int8)
    reputations = np.empty((seeds.size, n), np.int8)
    noisy = np.zeros(n, np.bool_)
    for run in range(seeds.size):
        r = reputations[run]
        node_seed, edge_seed = random_word(seeds[run], 0), random_word(seeds[run], 1)
        for i in range(n):
            r[i] = 1 if uniform(node_seed, i) < q else -1
        if noisy_share > 0:
            _choose(noisy, noisy_share, random_word(seeds[run], 2))
        for edge in range(pairs.shape[1]):
            i, j = pairs[run, edge, 0], pairs[run, edge, 1]
            signal = 0.5 if noisy[i] | noisy[j] else p
            xi = 1 if uniform(edge_seed, edge) < signal else -1
            ratings[run, edge] = xi * r[i] * r[j]
    return ratings, reputations


@kernel
def _choose(chosen: np.ndarray, share: float, seed: np.uint64) -> None:
    """Mark a uniform subset of share × n entries, rounded up or down at random."""
    n = chosen.size
    wanted = int(share * n + uniform(seed, n))
    for i in range(n):
        chosen[i] = uniform(seed, i) * (n - i) < wanted
        wanted -= chosen[i]
