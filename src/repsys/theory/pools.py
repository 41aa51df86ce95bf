"""The kernels of population dynamics, a vector of members at a time.

A pool holds biases w = exp(2βu), and the variances v of their perturbations. Perturbations from
different branches have independent signs, so variances add, and a bond multiplies them by (∂u/∂h)².

ξ = −1 strikes the positive and the negative fields in proportion, which lowers the noise: each
block of members makes amends for the excess of the blocks before it.
"""

import math
from typing import NamedTuple

import numpy as np

from repsys.arrays import Floats, Integers
from repsys.jit import kernel
from repsys.lanes import WIDTH, filled, inlined, store, total, where, window
from repsys.model.randomness import Seeds, random_word, uniform
from repsys.theory.limits import TIE
from repsys.theory.sampling import Cuts, Nodes, draw, field, hottest, no_offsets, place, shuffle


class Pool(NamedTuple):
    """Each array repeats its first `block` entries at its end, so that no block wraps around."""

    members: np.ndarray  # (2, 2, size + block): two generations in turn, of w and v
    ranks: np.ndarray  # (size + block,)
    state: Floats  # which generation is the present one, its Σ v, and its excess of positive biases
    size: int
    block: int
    bond: float  # K = exp(2β)
    flipped: float  # P(ξ = −1)
    ceiling: float  # what Σ v is scaled to at each step
    floor: float  # the least v, which keeps it clear of the slow subnormal numbers


@kernel
def advance(
    pool: Pool, senders: Nodes, nodes: Nodes, seeds: Seeds, stride: int, balanced: bool
) -> Floats:
    """Take a step per seed. For each stride: the error, ⟨m⟩, ⟨m²⟩, and −ln of ρ's growth.

    Unless `balanced`, no draw depends on the fields, so two copies can share their disorder.
    """
    readings = np.zeros((-(-seeds.size // stride), 4))
    offsets = no_offsets(nodes)
    blocks = np.empty(-(-pool.size // pool.block), np.int64)
    for step in range(seeds.size):
        reading = readings[step // stride]
        _step(pool, senders, seeds[step], balanced, offsets, blocks)
        reading[3] -= math.log(pool.state[1] / pool.ceiling)
        if (step + 1) % stride == 0 or step + 1 == seeds.size:
            _read(pool, nodes, random_word(seeds[step], 3), offsets, reading)
    return readings


@inlined
def _step(
    pool: Pool, senders: Nodes, seed: np.uint64, balanced: bool, offsets: Integers, blocks: Integers
) -> None:
    size, flipped, now = pool.size, pool.flipped, int(pool.state[0])
    gain = (pool.bond * pool.bond - 1) * math.sqrt(pool.ceiling / pool.state[1])
    cuts, rounding = draw(senders, size, seed, offsets[0]), uniform(seed, 1)
    # ξ = −1 takes a range of ranks that reaches into those of each r in proportion.
    rare, common = cuts[0], size - cuts[0]
    lowest = rare - int(flipped * rare + uniform(seed, 4))
    leeway = min(flipped, 1 - flipped) if balanced else 0.0

    # Blocks in order would give all members' family trees one shape, and its loops with it.
    for k in range(blocks.size):
        blocks[k] = k * pool.block
    shuffle(blocks, random_word(seed, 2))
    written, variances, excess = 0, 0.0, pool.state[2]
    for start in blocks:
        length = min(pool.block, size - start)
        amends = min(max(excess / length * size / common, -leeway), leeway)
        flips = (
            lowest,
            rare + int((flipped + amends) * common + rounding),  # the end, for positive fields
            rare + int((flipped - amends) * common + rounding),
        )
        work = pool, senders, cuts, place(offsets, start, size), flips, written, length, gain
        summed, before, after = _renew(2, *work) if senders.plain else _renew(0, *work)
        written += length
        variances += summed
        excess += after - flipped * length - (1 - 2 * flipped) * before

    for part in (pool.members[1 - now, 0], pool.members[1 - now, 1]):
        for i in range(0, pool.block, WIDTH):
            store(part, size + i, window(part, i))
    pool.state[0], pool.state[1], pool.state[2] = 1 - now, variances, excess


@inlined
def _renew(
    plain: int,
    pool: Pool,
    senders: Nodes,
    cuts: Cuts,
    firsts: Integers,
    flips: tuple[int, int, int],
    written: int,
    length: int,
    gain: float,
) -> tuple[float, float, float]:
    """One block of w = (K x + 1)/(x + K) and ∂u/∂h = (K² − 1) x / [(K x + 1)(x + K)].

    Returns Σ v, and how many biases are positive before ξ and after.
    """
    now, bond, ranks = int(pool.state[0]), pool.bond, pool.ranks
    w, v = pool.members[now, 0], pool.members[now, 1]
    new_w, new_v = pool.members[1 - now, 0], pool.members[1 - now, 1]
    hot = hottest(firsts, senders)
    variances = filled(window(v, 0), 0)
    before = after = filled(window(ranks, 0), 0)
    cut_up, cut_down = filled(before, flips[1]), filled(before, flips[2])
    for i in range(0, length, WIDTH):
        x, variance = field(plain, w, v, ranks, senders, cuts, firsts, hot, i)
        rank, up = window(ranks, hot[0] + i), x > 1
        top, bottom = bond * x + 1, x + bond
        inverse = 1 / (top * bottom)
        slope = x * inverse * gain
        variance = slope * slope * variance + pool.floor
        flip = (rank > flips[0] - 1) & (rank < where(up, cut_up, cut_down))
        winner = where(flip, bottom, top)  # ξ = −1 turns w into 1/w
        store(new_w, written + i, winner * winner * inverse)
        store(new_v, written + i, variance)
        variances += variance
        before, after = where(up, before + 1, before), where(up ^ flip, after + 1, after)
    return total(variances), total(before), total(after)


@inlined
def _read(pool: Pool, nodes: Nodes, seed: np.uint64, offsets: Integers, reading: Floats) -> None:
    """The error, ⟨m⟩ and ⟨m²⟩ of a sample of nodes."""
    cuts = draw(nodes, pool.size, seed, offsets[0])
    for start in range(0, pool.size, pool.block):
        firsts = place(offsets, start, pool.size)
        work = pool, nodes, cuts, firsts, min(pool.block, pool.size - start)
        sums = _magnetisations(3, *work) if nodes.plain else _magnetisations(0, *work)
        for k in range(3):
            reading[k] += sums[k]
    for k in range(3):
        reading[k] /= pool.size


@inlined
def _magnetisations(
    plain: int, pool: Pool, nodes: Nodes, cuts: Cuts, firsts: Integers, length: int
) -> tuple[float, float, float]:
    """A block's errors, Σ m and Σ m², with m = tanh βĥ = (x − 1)/(x + 1)."""
    w, hot = pool.members[int(pool.state[0]), 0], hottest(firsts, nodes)
    right = wrong = filled(window(pool.ranks, 0), 0)
    ms = squares = filled(window(w, 0), 0)
    for i in range(0, length, WIDTH):
        x, _ = field(plain, w, w, pool.ranks, nodes, cuts, firsts, hot, i)
        m = (x - 1) / (x + 1)
        right, wrong = where(m > TIE, right + 1, right), where(m < -TIE, wrong + 1, wrong)
        ms += m
        squares += m * m
    return (length + total(wrong - right)) / 2, total(ms), total(squares)


@kernel
def fill(pool: Pool, u: Floats, beta: float) -> None:
    """Begin from these biases, with equal variances."""
    w, v = pool.members[0, 0], pool.members[0, 1]
    for i in range(w.size):
        w[i], v[i] = math.exp(2 * beta * u[i % pool.size]), pool.ceiling / pool.size
    pool.state[0], pool.state[1], pool.state[2] = 0, pool.ceiling, 0


@kernel
def mean_square_gap(one: Pool, other: Pool) -> float:
    """⟨(2βu − 2βu′)²⟩ between two copies of the same age."""
    now, squares = int(one.state[0]), 0.0
    for i in range(one.size):
        squares += math.log(np.float64(one.members[now, 0, i]) / other.members[now, 0, i]) ** 2
    return squares / one.size
