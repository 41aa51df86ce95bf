"""How population dynamics draws the field of a member, with no random number of its own.

Member i reads each input at i plus an offset. Its r, ξ, degree and type follow from its rank, which
it reads from a shuffled table at another offset. So a vector of members needs only plain loads.
The offsets are drawn anew at each step, and do not differ by whole vectors, so the lanes mix.

This keeps Appendix B's distribution, and is stratified, which lowers the noise: all members are
used equally often, and each combination of r, ξ, degree and type has its due share.
"""

from typing import Any, NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.compiled.lanes import WIDTH, filled, inlined, store, where, window
from repsys.model.randomness import index_below, random_word, uniform
from repsys.support.arrays import Integers

# Multiples of these turns of 2³² fill a cube evenly: they are powers of the root of x⁴ + x³ = 1.
_TURNS = tuple(round(2**32 * 0.8191725133961645**power) for power in (1, 2, 3))
_COMPLETE, _NOISY, _TAILS = range(3)  # the traits that they decide

Arcs = tuple[tuple[int, int], ...]  # for each trait, a shift and an end on the circle of 2³²


class Nodes(NamedTuple):
    """How the fields of one sort of node are drawn."""

    prior: float  # exp(2βB r) for the rarer r, which takes the low ranks
    rare: float  # its chance
    inputs: int
    complete: float  # the chance that the first of the inputs is there
    noisy_share: float  # a coin decides the sign of each bias that a noisy node receives or sends


class Layout(NamedTuple):
    """An array of w or of v holds the members, and then three blocks."""

    size: int  # here the first members are repeated, so that no block wraps around
    scratch: int  # here several inputs are combined into one
    absent: int  # here w = 1 and v = 0
    block: int


@inlined
def draw(nodes: Nodes, size: int, seed: np.uint64, offsets: Integers) -> tuple[int, Arcs]:
    """Fill in the offsets: the inputs', a coin's for each, and the rank's.

    Returns the number of members with the rarer r, and what decides their traits.
    """
    seed = random_word(seed, 0)
    # No two inputs, and no two draws from the ranks, may meet the same entry.
    for first, count in ((0, nodes.inputs), (nodes.inputs, nodes.inputs + 1)):
        rotation, spacing = int(uniform(seed, -1 - first) * size), size // max(count, 1)
        for j in range(count):
            within = int(uniform(seed, 4 + first + j) * spacing)
            offsets[first + j] = (rotation + j * spacing + within) % size
    if nodes.inputs > 1:  # turn all inputs so that the first is read in aligned vectors
        for j in range(nodes.inputs - 1, -1, -1):
            offsets[j] = (offsets[j] - offsets[0] % WIDTH) % size
    return int(nodes.rare * size + uniform(seed, 0)), (
        _arc(nodes.complete, uniform(seed, 1)),
        _arc(nodes.noisy_share, uniform(seed, 2)),
        _arc(0.5, uniform(seed, 3)),
    )


@inlined
def combine(
    generation: np.ndarray,
    ranks: np.ndarray,
    layout: Layout,
    nodes: Nodes,
    offsets: Integers,
    arcs: Arcs,
    start: int,
    length: int,
    perturbed: bool,
) -> tuple[int, int, int]:
    """Reduce a block's inputs to two. Returns where they begin, and where its ranks do.

    Unless `perturbed`, the variances are not needed.
    """
    w, v, size, scratch = generation[0], generation[1], layout.size, layout.scratch
    own, attacked = _at(offsets[2 * nodes.inputs], start, size), nodes.noisy_share > 0

    def input_at(j: int) -> int:
        return _at(offsets[j], start, size) if j < nodes.inputs else layout.absent

    # The inputs that depend on a member's traits, one at a time.
    done = nodes.inputs if attacked else int(nodes.complete < 1)
    so_far = layout.absent
    for j in range(done):
        a, coin = input_at(j), _at(offsets[nodes.inputs + j], start, size)
        is_optional = j == 0 and nodes.complete < 1
        for i in range(0, length, WIDTH):
            rank, bias, variance = window(ranks, own + i), window(w, a + i), window(v, a + i)
            if attacked:
                tails = (window(ranks, coin + i) & 1) > 0
                bias = where(_has(rank, arcs, _NOISY) & tails, 1 / bias, bias)
            if is_optional:
                is_there = _has(rank, arcs, _COMPLETE)
                bias, variance = where(is_there, bias, 1), where(is_there, variance, 0)
            store(w, scratch + i, window(w, so_far + i) * bias)
            store(v, scratch + i, window(v, so_far + i) + variance)
        so_far = scratch
    if done == 0:
        so_far, done = input_at(0), 1

    while nodes.inputs - done > 1:
        a, b = input_at(done), input_at(done + 1)
        for i in range(0, length, WIDTH):
            store(w, scratch + i, window(w, so_far + i) * window(w, a + i) * window(w, b + i))
        for i in range(0, length if perturbed else 0, WIDTH):
            store(v, scratch + i, window(v, so_far + i) + window(v, a + i) + window(v, b + i))
        so_far, done = scratch, done + 2
    return so_far, input_at(done), own


@inlined
def odds(prior: float, is_rare: Any, one: Any, other: Any) -> Any:
    """x = exp(2βh), from r and the w of two inputs."""
    x = where(is_rare, filled(one, prior), 1 / prior) * (one * other)
    return min(1e100, x)  # w has long saturated; this keeps x² finite


@inlined
def toss_noisy(
    w: np.ndarray, first: int, ranks: np.ndarray, own: int, arcs: Arcs, length: int
) -> None:
    """Give a random sign to the biases that a block's noisy members have sent."""
    for i in range(0, length, WIDTH):
        rank, bias = window(ranks, own + i), window(w, first + i)
        tossed = _has(rank, arcs, _NOISY) & _has(rank, arcs, _TAILS)
        store(w, first + i, where(tossed, 1 / bias, bias))


@inlined
def _has(rank: Any, arcs: Arcs, trait: int) -> Any:
    """Whether `rank` turns end within the trait's arc: a draw that is even over r and ξ."""
    shift, end = arcs[trait]
    return rank * _TURNS[trait] + shift < end  # in 32 bits, which wrap around


@inlined
def _arc(chance: float, shift: float) -> tuple[int, int]:
    return int(shift * 2**32), int(chance * 2**32) - 2**31


@inlined
def _at(offset: int, start: int, size: int) -> int:
    return offset + start if offset + start < size else offset + start - size


@bare_kernel
def shuffle(values: np.ndarray, seed: np.uint64) -> None:
    for i in range(1, values.size):
        j = index_below(random_word(seed, i), i + 1)
        values[i], values[j] = values[j], values[i]
