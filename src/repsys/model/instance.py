"""Planted instances: reputations r, and ratings J_ij = ξ_ij r_i r_j on a graph (section 2).

Under an adversary, the two ends of an edge rate each other independently.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from repsys.compiled.jit import kernel
from repsys.model.graphs import degrees_of
from repsys.model.hubs import demote_hubs
from repsys.model.mixing import mixed_graphs
from repsys.model.randomness import Seeds, happens, random_word, spawn, uniform
from repsys.model.records import Planted, Run
from repsys.support.arrays import Floats, Indices, Signs
from repsys.support.progress import report

_MESSAGES_PER_BATCH = 100_000


class Instance(NamedTuple):
    """One rating network or, with a leading axis on every array, a batch of them."""

    pairs: Indices  # (edges, 2), each undirected edge once
    ratings: Signs  # (edges,): what the first of a pair says of the second; 0 for no edge
    reputations: Signs  # (n,)
    replies: Signs | None = None  # (edges,): what the second says of the first, if not the same
    noisy: Signs | None = None  # (n,): +1 where an attack on nodes struck, else −1
    seeds: Seeds | None = None  # one for each instance, for whatever inference draws


def plant(planted: Planted, seed: int) -> Instance:
    """A single instance."""
    batch = next(plant_batches(planted, Run(1, seed)))
    first = Instance._make(part if part is None else part[0] for part in batch)
    return first._replace(pairs=first.pairs.astype(np.int64))


def batch_size(messages: float) -> int:
    """How many samples with so many messages each are held in memory at once."""
    return max(1, int(_MESSAGES_PER_BATCH / messages))


def plant_batches(planted: Planted, run: Run) -> Iterator[Instance]:
    """Independent instances, in batches of bounded memory. Reports progress."""
    n, degree = planted.n, planted.degree
    graph_seed, rating_seed = spawn(np.uint64(run.seed), 0, 2)
    size = batch_size(n * degree)
    for first in range(0, run.runs, size):
        count = min(size, run.runs - first)
        pairs = planted.topology.sample(n, degree, spawn(graph_seed, first, count))
        yield rate(planted, pairs, spawn(rating_seed, first, count))
        report(first + count, run.runs)


def rate(planted: Planted, pairs: Indices, seeds: Seeds) -> Instance:
    """Reputations and ratings on a batch of graphs, with one seed for each."""
    for_nodes, for_edges, for_noise, for_ties, for_inference, for_links, for_types = _streams(
        seeds, 7
    )
    reputations = _toss(planted.n, float(planted.q), for_nodes)
    if planted.unreliable_hubs:
        demote_hubs(reputations, degrees_of(pairs, planted.n), for_ties)
    if planted.mixing < 1:  # The graph then only supplies the degrees.
        degrees = degrees_of(pairs, planted.n)
        pairs = mixed_graphs(degrees, reputations, float(planted.mixing), for_links, pairs.shape[1])
    if planted.adversary:
        classes = _classes(reputations, planted.types, for_types)
        ratings, replies = _rate_both_ways(pairs, classes, planted.praise, for_edges)
        batch = Instance(pairs, ratings, reputations, replies, seeds=for_inference)
        return planted.tamper(batch, for_noise) if planted.tamper else batch
    noisy_share, signal = planted.noise
    noisy = _choose(planted.n, noisy_share, for_noise)
    ratings = _rate_once(pairs, reputations, noisy, noisy_share > 0, signal, for_edges)
    return Instance(pairs, ratings, reputations, noisy=noisy, seeds=for_inference)


@kernel
def _streams(seeds: Seeds, count: int) -> Seeds:
    """Independent seeds of shape (count, runs): a row for each use of random numbers."""
    streams = np.empty((count, seeds.size), np.uint64)
    for stream in range(count):
        for run in range(seeds.size):
            streams[stream, run] = random_word(seeds[run], stream)
    return streams


@kernel
def _toss(n: int, q: float, seeds: Seeds) -> Signs:
    """Reputations of shape (runs, n), each +1 with chance q."""
    reputations = np.empty((seeds.size, n), np.int8)
    for run, seed in enumerate(seeds):
        for i in range(n):
            reputations[run, i] = 1 if happens(seed, i, q) else -1
    return reputations


@kernel
def _choose(n: int, share: float, seeds: Seeds) -> Signs:
    """+1 on a uniform subset of share × n nodes, rounded up or down at random."""
    chosen = np.full((seeds.size, n), -1, np.int8)
    for run, seed in enumerate(seeds):
        wanted = int(share * n + uniform(seed, n))
        for i in range(n if wanted else 0):
            is_chosen = uniform(seed, i) * (n - i) < wanted
            chosen[run, i] = 1 if is_chosen else -1
            wanted -= is_chosen
    return chosen


@kernel
def _rate_once(
    pairs: Indices, r: Signs, noisy: Signs, is_attacked: bool, p: float, seeds: Seeds
) -> Signs:
    """The paper's ratings J = ξ r r′, of shape (runs, edges). At a noisy node, ξ is a coin toss."""
    ratings = np.empty(pairs.shape[:2], np.int8)
    for run, seed in enumerate(seeds):
        for edge in range(pairs.shape[1]):  # Without a branch, this loop vectorises.
            ratings[run, edge] = 1 if happens(seed, edge, p) else -1
        for edge in range(pairs.shape[1] if is_attacked else 0):
            i, j = pairs[run, edge, 0], pairs[run, edge, 1]
            if (noisy[run, i] > 0) | (noisy[run, j] > 0):
                ratings[run, edge] = 1 if happens(seed, edge, 0.5) else -1
        for edge in range(pairs.shape[1]):
            i, j = pairs[run, edge, 0], pairs[run, edge, 1]
            ratings[run, edge] *= r[run, i] * r[run, j] * (i != j)
    return ratings


@kernel
def _classes(reputations: Signs, types: int, seeds: Seeds) -> Signs:
    """0 for a reliable entity, and a random one of 1 … `types` for another, of shape (runs, n)."""
    classes = np.empty_like(reputations)
    for run, seed in enumerate(seeds):
        for i in range(reputations.shape[1]):
            classes[run, i] = (reputations[run, i] < 0) * (1 + int(types * uniform(seed, i)))
    return classes


@kernel
def _rate_both_ways(pairs: Indices, classes: Signs, praise: Floats, seeds: Seeds) -> Signs:
    """The ratings and the replies, of shape (2, runs, edges), drawn from the table `praise`."""
    ratings = np.empty((2, seeds.size, pairs.shape[1]), np.int8)
    for run, seed in enumerate(seeds):
        for edge in range(pairs.shape[1]):
            for way in range(2):
                i, j = pairs[run, edge, way], pairs[run, edge, 1 - way]
                chance = praise[classes[run, i], classes[run, j]]
                sign = 1 if uniform(seed, 2 * edge + way) < chance else -1
                ratings[way, run, edge] = sign * (i != j)
    return ratings
