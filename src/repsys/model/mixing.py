"""Sybil links: the unreliable keep to themselves, and have fewer links to the reliable.

A *stub* is one end of an edge. With S₊ and S₋ the stubs of the reliable and of the unreliable,
μ S₊S₋ / (S₊ + S₋) *attack edges* join the two sides, and all other stubs are paired within their
side. μ is the option `mixing`. At μ = 1 the graph takes no notice of who is reliable.
"""

from typing import Annotated

import numpy as np
from pydantic import Field

from repsys.compiled.jit import bare_kernel, kernel
from repsys.model.randomness import Seeds, index_below, random_word, uniform
from repsys.model.records import Planted
from repsys.support.arrays import Floats, Indices, Integers, Signs

_TRIES = 200  # A loop or a repeated edge is dropped if so many exchanges cannot mend it.
_LEAST_SHARE = 1e-15  # This stands for the share of an empty side, so that C stays finite.

Mixing = Annotated[
    float,
    Field(
        gt=0,
        le=1,
        description="μ, the links between reliable and unreliable entities, "
        "as a share of those that chance would make",
    ),
]


def mixing_option(*, mixing: Mixing = 1.0) -> float:
    """A topology offers the option by giving this function as its `Topology.mixing`."""
    return mixing


def with_mixing(planted: Planted) -> Planted:
    """The model with its topology's μ. Below 1 an edge may be dropped, so no degree is fixed."""
    if (mixing := planted.topology.mixing()) == 1:
        return planted
    return planted._replace(mixing=mixing, topology=planted.topology._replace(fixed_degrees=False))


def link_table(mixing: float, q: float) -> Floats:
    """C(s, t) = μ + (1 − μ) δ_st / q_s, with index 0 for the reliable, whose share of stubs is q.

    A neighbour of a node of side s is of side t with the chance q_t C(s, t).
    """
    return mixing + np.diag((1 - mixing) / np.maximum([q, 1 - q], _LEAST_SHARE))


@kernel
def mixed_graphs(
    degrees: Integers, reputations: Signs, mixing: float, seeds: Seeds, edges: int
) -> Indices:
    """A batch of graphs with these degrees and reputations, both of shape (runs, n).

    Each edge is listed under its lower node, so that neither its place nor its direction in the
    list tells a method anything about the reputations.
    """
    runs, n = degrees.shape
    pairs = np.zeros((runs, edges, 2), np.uint32)
    for run in range(runs):
        starts = np.zeros(n + 1, np.int64)  # Node i has the stubs from starts[i] to starts[i + 1].
        owners = np.empty(2 * edges, np.int64)
        for node in range(n):
            starts[node + 1] = starts[node] + degrees[run, node]
            for stub in range(starts[node], starts[node + 1]):
                owners[stub] = node
        mates = _pair_stubs(starts, owners, reputations[run], mixing, seeds[run])
        edge = 0
        for stub, mate in enumerate(mates):
            if stub < mate:
                pairs[run, edge, 0], pairs[run, edge, 1] = owners[stub], owners[mate]
                edge += 1
    return pairs


@kernel
def _pair_stubs(
    starts: Integers, owners: Integers, r: Signs, mixing: float, seed: np.uint64
) -> Integers:
    """For each stub, the one at the other end of its edge, or itself if its edge was dropped."""
    total, good = starts[-1], 0
    for stub in range(total):
        good += r[owners[stub]] > 0
    # `order` holds the stubs of the reliable and then those of the unreliable, each shuffled.
    order, ends = np.empty(total, np.int64), np.array([0, good])
    for stub in range(total):
        side = int(r[owners[stub]] < 0)
        place = _place_in(side * good, ends[side] + 1, random_word(seed, stub))
        order[ends[side]] = order[place]
        order[place] = stub
        ends[side] += 1

    # Each side must keep an even number of stubs. So we round up or down, at random, to that end.
    wanted, parity = mixing * good * (total - good) / max(total, 1), good % 2
    attack_edges = parity + 2 * int(max((wanted - parity) / 2 + uniform(seed, -1), 0.0))
    low, high = good - attack_edges, good + attack_edges  # Their stubs lie between these places.
    mates = np.empty(total, np.int64)
    for place in range(total):
        mates[order[place]] = order[low + high - 1 - place if low <= place < high else place ^ 1]

    borders = (0, low, good, high, total)
    for block in range(4):
        peers = order[borders[block] : borders[block + 1]]
        for stub in peers:
            if mates[stub] != stub and not _is_simple(starts, owners, mates, stub):
                _mend(starts, owners, mates, stub, peers, random_word(seed, total + stub))
    return mates


@bare_kernel
def _mend(
    starts: Integers, owners: Integers, mates: Integers, stub: int, peers: Integers, seed: np.uint64
) -> None:
    """Undo a loop or a repeat by exchanging mates with one of `peers`, or else drop the edge.

    The peers' edges join the same two sides, so the number of attack edges stays as it is.
    """
    mate = mates[stub]
    for attempt in range(_TRIES):
        peer = peers[_place_in(0, peers.size, random_word(seed, attempt))]
        other = mates[peer]
        if peer != other and peer != stub and peer != mate:
            mates[stub], mates[other], mates[peer], mates[mate] = other, stub, mate, peer
            if _is_simple(starts, owners, mates, stub) and _is_simple(starts, owners, mates, peer):
                return
            mates[peer], mates[other] = other, peer
    mates[stub], mates[mate] = stub, mate


@bare_kernel
def _is_simple(starts: Integers, owners: Integers, mates: Integers, stub: int) -> bool:
    """Whether the stub's edge is neither a loop nor a repeat."""
    node, neighbour = owners[stub], owners[mates[stub]]
    copies = 0  # A loop is met from both of its ends, so it counts twice as well.
    for own in range(starts[node], starts[node + 1]):
        copies += owners[mates[own]] == neighbour
    return copies == 1


@bare_kernel
def _place_in(first: int, end: int, word: np.uint64) -> int:
    """A random whole number from `first` up to, but without, `end`."""
    return int(first + np.int64(index_below(word, end - first)))
