"""How population dynamics draws the field of a member, with no random number of its own.

Member i reads each input at i plus an offset. Its r, ξ, degree and type follow from its rank, which
it reads from a shuffled table at another offset. So a vector of members needs only plain loads.
The offsets are drawn anew at each step, and are not whole vectors, so the lanes mix.

This keeps Appendix B's distribution, and is stratified, which lowers the noise: all members are
used equally often, and each combination of r, ξ, degree and type has its due share.
"""

from typing import Any, NamedTuple

import numpy as np

from repsys.arrays import Integers
from repsys.jit import kernel
from repsys.lanes import filled, inlined, where, window
from repsys.model.randomness import index_below, random_word, uniform

_RANK, _COINS = 0, 1  # a member's offsets: its rank's, a coin's for each input, then the inputs'

# Multiples of these turns of 2³² fill a cube evenly: they are powers of the root of x⁴ + x³ = 1.
_TURNS = tuple(round(2**32 * 0.8191725133961645**power) for power in (1, 2, 3))
_COMPLETE, _NOISY, _NOISY_RARE = range(3)  # the traits that they decide

Cuts = tuple[int, tuple[tuple[int, int], ...]]  # the number of the rarer r, and the traits' arcs


class Nodes(NamedTuple):
    """How the fields of one sort of node are drawn."""

    prior: float  # exp(2βB r) for the rarer r, which takes the low ranks
    rare: float  # its chance
    inputs: int
    complete: float  # the chance that the first of the inputs is there
    noisy_share: float  # a coin decides the sign of each input of a noisy node
    noisy_rare: float  # and it has the rarer r with this chance
    plain: bool  # the paper's case: degree 3, no noisy nodes, and no need to bound x


@inlined
def field(
    plain: int,
    w: np.ndarray,
    v: np.ndarray,
    ranks: np.ndarray,
    nodes: Nodes,
    cuts: Cuts,
    firsts: Integers,
    hot: tuple[int, int, int, int],
    i: int,
) -> Any:
    """x = exp(2βh) = prior^r Π w, and its variance Σ v, for the members from i on.

    `plain` is a constant at each call: the number of inputs in the paper's case, else 0. So that
    case is compiled to a loop of its own, with no branch.
    """
    rare, arcs = cuts
    rank, prior = window(ranks, hot[0] + i), filled(window(w, 0), nodes.prior)
    x = where(rank < rare, prior, 1 / nodes.prior)
    if plain:
        x *= window(w, hot[1] + i) * window(w, hot[2] + i)
        variance = window(v, hot[1] + i) + window(v, hot[2] + i)
        if plain == 3:
            return x * window(w, hot[3] + i), variance + window(v, hot[3] + i)
        return x, variance

    variance, is_noisy, attacked = filled(x, 0), rank < 0, nodes.noisy_share > 0
    if attacked:
        is_noisy = _has(rank, arcs, _NOISY)
        is_rare = _has(rank, arcs, _NOISY_RARE)
        x = where(is_noisy, where(is_rare, prior, 1 / nodes.prior), x)
    for j in range(nodes.inputs):
        first = firsts[np.uint64(_COINS + nodes.inputs + j)] + i
        bias, part = window(w, first), window(v, first)
        if attacked:
            tails = (window(ranks, firsts[np.uint64(_COINS + j)] + i) & 1) > 0
            bias = where(is_noisy & tails, 1 / bias, bias)
        if j == 0 and nodes.complete < 1:
            is_there = _has(rank, arcs, _COMPLETE)
            bias, part = where(is_there, bias, 1), where(is_there, part, 0)
        x *= bias
        variance += part
    return min(x, 1e100), variance  # w has long saturated; this keeps x² finite


@inlined
def _has(rank: Any, arcs: tuple[tuple[int, int], ...], trait: int) -> Any:
    """Whether `rank` turns end within the trait's arc: a draw that is even over r and ξ."""
    shift, end = arcs[trait]
    return rank * _TURNS[trait] + shift < end  # in 32 bits, which wrap around


@inlined
def _arc(chance: float, seed: np.uint64, trait: int) -> tuple[int, int]:
    return int(uniform(seed, 1 + trait) * 2**32), int(chance * 2**32) - 2**31


@inlined
def no_offsets(nodes: Nodes) -> Integers:
    """Room for the offsets of the whole pool, and for those of one block."""
    return np.zeros((2, _COINS + 2 * nodes.inputs), np.int64)


@inlined
def draw(nodes: Nodes, size: int, seed: np.uint64, offsets: Integers) -> Cuts:
    """Draw the offsets, and what decides a member's r and traits."""
    seed, tables = random_word(seed, 0), _COINS + nodes.inputs
    # No two draws from the ranks, and no two inputs, may meet the same entry.
    for first, count in ((0, tables), (tables, nodes.inputs)):
        rotation, spacing = int(uniform(seed, -1 - first) * size), size // max(count, 1)
        for j in range(count):
            within = int(uniform(seed, 4 + first + j) * spacing)
            offsets[first + j] = (rotation + j * spacing + within) % size
    return int(nodes.rare * size + uniform(seed, 0)), (
        _arc(nodes.complete, seed, _COMPLETE),
        _arc(nodes.noisy_share, seed, _NOISY),
        _arc(nodes.noisy_rare, seed, _NOISY_RARE),
    )


@inlined
def place(offsets: Integers, start: int, size: int) -> Integers:
    """Where each draw of the block at `start` begins."""
    for k in range(offsets.shape[1]):
        first = offsets[0, k] + start
        offsets[1, k] = first if first < size else first - size
    return offsets[1]


@inlined
def hottest(firsts: Integers, nodes: Nodes) -> tuple[int, int, int, int]:
    """Those of the rank and the last three inputs, as values that can stay in registers."""
    last = _COINS + 2 * nodes.inputs - 1
    return firsts[_RANK], firsts[last], firsts[max(last - 1, 0)], firsts[max(last - 2, 0)]


@kernel
def shuffle(values: np.ndarray, seed: np.uint64) -> None:
    for i in range(1, values.size):
        j = index_below(random_word(seed, i), i + 1)
        values[i], values[j] = values[j], values[i]
