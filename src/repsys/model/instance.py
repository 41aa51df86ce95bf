"""Planted instances: reputations r, and ratings J_ij = ξ_ij r_i r_j on a graph (section 2)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from repsys.arrays import Indices, Signs
from repsys.jit import kernel
from repsys.model.attack import noise_under_attack
from repsys.model.randomness import Seeds, random_word, spawn, uniform
from repsys.model.topologies import TOPOLOGIES, check_graph

_MESSAGES_PER_BATCH = 100_000


class Instance(NamedTuple):
    """One rating network or, with a leading axis on every array, a batch of them."""

    pairs: Indices  # (edges, 2), each undirected edge once
    ratings: Signs  # (edges,)
    reputations: Signs  # (n,)


def plant(
    *,
    p: float,
    q: float,
    n: int,
    degree: float = 3.0,
    topology: str = "random",
    attack: float = 0.0,
    attack_model: str = "nodes",
    seed: int,
) -> Instance:
    """A single instance."""
    batch = next(plant_batches(p, q, n, degree, topology, attack, attack_model, 1, seed))
    return Instance(batch.pairs[0].astype(np.int64), batch.ratings[0], batch.reputations[0])


def plant_batches(
    p: float,
    q: float,
    n: int,
    degree: float,
    topology: str,
    attack: float,
    attack_model: str,
    runs: int,
    seed: int,
) -> Iterator[Instance]:
    """`runs` independent instances, in batches of bounded memory."""
    check_graph(topology, n, degree)
    noisy_share, signal = noise_under_attack(p, attack, attack_model)
    graph_seed, rating_seed = spawn(np.uint64(seed), 0, 2)
    size = max(1, int(_MESSAGES_PER_BATCH / (n * degree)))
    for first in range(0, runs, size):
        count = min(size, runs - first)
        pairs = TOPOLOGIES[topology].sample(n, degree, spawn(graph_seed, first, count))
        seeds = spawn(rating_seed, first, count)
        yield Instance(pairs, *_rate(pairs, n, signal, float(q), noisy_share, seeds))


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
