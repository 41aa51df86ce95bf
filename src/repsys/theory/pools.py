"""The kernels of population dynamics, a vector of members at a time.

A pool holds biases w = exp(2βu), and the variances v of their perturbations. Perturbations from
different branches have independent signs, so variances add, and a bond multiplies them by (∂u/∂h)².

ξ = −1 strikes the positive and the negative fields in proportion, which lowers the noise: each
block of members makes amends for the excess of the blocks before it.
"""

import math
from typing import NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.compiled.lanes import WIDTH, filled, inlined, store, total, where, window
from repsys.model.randomness import Seeds, random_word, uniform
from repsys.support.arrays import Floats, Integers
from repsys.theory.limits import TIE
from repsys.theory.sampling import Layout, Nodes, combine, draw, odds, shuffle, toss_noisy

# numba compiles a callee once more for each plain constant that it is given.
_NO, _ZERO = np.False_, np.intp(0)


class Pool(NamedTuple):
    members: np.ndarray  # (2, 2, …): two generations in turn, of w and v
    ranks: np.ndarray  # (size + block,)
    state: Floats  # which generation is the present one, its Σ v, and its excess of positive biases
    offsets: Integers  # of the latest draw
    blocks: Integers  # where each begins, in the order of the latest step
    layout: Layout
    bond: float  # K = exp(2β)
    flipped: float  # P(ξ = −1)
    ceiling: float  # what Σ v is scaled to at each step


@bare_kernel
def advance(
    pool: Pool,
    senders: Nodes,
    nodes: Nodes,
    seeds: Seeds,
    stride: int,
    alone: bool,
    readings: Floats,
) -> None:
    """Take a step per seed. For each stride, read the error, ⟨m⟩, ⟨m²⟩, and −ln of ρ's growth.

    A pool that is not `alone` is one of two copies. Then no draw depends on the fields, so that
    they can share their disorder, and v is left out.
    """
    for step in range(seeds.size):
        reading = readings[step // stride]
        _step(pool, senders, seeds[step], alone)
        reading[3] -= math.log(pool.state[1] / pool.ceiling)
        if (step + 1) % stride == 0 or step + 1 == seeds.size:
            _read(pool, nodes, random_word(seeds[step], 3), reading)


@inlined
def _step(pool: Pool, senders: Nodes, seed: np.uint64, alone: bool) -> None:
    members, ranks, state, offsets, blocks, layout, bond, flipped, ceiling = pool
    size, now = layout.size, int(state[0])
    old, new = members[now], members[1 - now]
    gain = (bond * bond - 1) * math.sqrt(ceiling / state[1])
    rare, arcs = draw(senders, size, seed, offsets)

    # ξ = −1 takes a range of ranks that reaches into those of each r in proportion.
    lowest, common = rare - int(flipped * rare + uniform(seed, 4)), size - rare
    leeway, rounding = min(flipped, 1 - flipped) if alone else 0.0, uniform(seed, 1)

    # Blocks in order would give all members' family trees one shape, and its loops with it.
    for k in range(blocks.size):
        blocks[k] = k * layout.block
    shuffle(blocks, random_word(seed, 2))
    written, state[1] = int(_ZERO), 0.0
    for start in blocks:
        length = min(layout.block, size - start)
        firsts = combine(old, ranks, layout, senders, offsets, arcs, start, length, alone)
        amends = min(max(state[2] / length * size / common, -leeway), leeway)
        cuts = (
            rare,
            lowest,
            rare + int((flipped + amends) * common + rounding),
            rare + int((flipped - amends) * common + rounding),
        )
        variances, before, after = _renew(
            old, new, ranks, firsts, cuts, written, length, senders.prior, bond, gain, alone
        )
        if senders.noisy_share > 0:
            toss_noisy(new[0], written, ranks, firsts[2], arcs, length)
        written += length
        state[1] += variances
        state[2] += after - flipped * length - (1 - 2 * flipped) * before

    for part in (new[0], new[1]):
        for i in range(0, layout.block, WIDTH):
            store(part, size + i, window(part, i))
    state[0] = 1 - now


@bare_kernel
def _renew(
    old: np.ndarray,
    new: np.ndarray,
    ranks: np.ndarray,
    firsts: tuple[int, int, int],
    cuts: tuple[int, int, int, int],
    written: int,
    length: int,
    prior: float,
    bond: float,
    gain: float,
    perturbed: bool,
) -> tuple[float, float, float]:
    """One block of w = (K x + 1)/(x + K) and ∂u/∂h = (K² − 1) x / [(K x + 1)(x + K)].

    Returns Σ v, and how many biases are positive before ξ and after.
    """
    w, v, new_w, new_v = old[0], old[1], new[0], new[1]
    (a, b, own), (rare, lowest, end_if_up, end_if_down) = firsts, cuts
    variances = filled(window(v, 0), 0)
    before = after = filled(window(ranks, 0), 0)
    for i in range(0, length, WIDTH):
        rank = window(ranks, own + i)
        x = odds(prior, rank < rare, window(w, a + i), window(w, b + i))
        top, bottom, up = bond * x + 1, x + bond, x > 1
        inverse = 1 / (top * bottom)
        flip = (rank > lowest - 1) & (rank < where(up, filled(rank, end_if_up), end_if_down))
        before, after = where(up, before + 1, before), where(up ^ flip, after + 1, after)
        winner = where(flip, bottom, top)  # ξ = −1 turns w into 1/w
        store(new_w, written + i, winner * winner * inverse)
        store(new_v, written + i, x * inverse)
    for i in range(0, length if perturbed else 0, WIDTH):  # two short loops overlap better than one
        slope = window(new_v, written + i) * gain
        variance = slope * slope * (window(v, a + i) + window(v, b + i))
        variance += 1  # nothing beside the ceiling, but it keeps off slow subnormal numbers
        store(new_v, written + i, variance)
        variances += variance
    return total(variances), total(before), total(after)


@inlined
def _read(pool: Pool, nodes: Nodes, seed: np.uint64, reading: Floats) -> None:
    """Fill in the error, ⟨m⟩ and ⟨m²⟩ of a sample of nodes, with m = tanh βĥ = (x − 1)/(x + 1)."""
    generation, ranks, layout = pool.members[int(pool.state[0])], pool.ranks, pool.layout
    w, size, offsets = generation[0], layout.size, pool.offsets
    rare, arcs = draw(nodes, size, seed, offsets)
    for start in range(0, size, layout.block):
        length = min(layout.block, size - start)
        a, b, own = combine(generation, ranks, layout, nodes, offsets, arcs, start, length, _NO)
        right = wrong = filled(window(ranks, 0), 0)
        ms = squares = filled(window(w, 0), 0)
        for i in range(0, length, WIDTH):
            x = odds(nodes.prior, window(ranks, own + i) < rare, window(w, a + i), window(w, b + i))
            m = (x - 1) / (x + 1)
            right, wrong = (
                where(m > TIE, right + 1, right),
                where(m < -TIE, wrong + 1, wrong),
            )
            ms += m
            squares += m * m
        reading[0] += (length + total(wrong - right)) / 2
        reading[1] += total(ms)
        reading[2] += total(squares)
    for k in range(3):
        reading[k] /= size


@bare_kernel
def fill(pool: Pool, u: Floats, beta: float) -> None:
    """Begin from these biases, with equal variances."""
    size, scratch, absent, block = pool.layout
    for i in range(scratch):
        pool.members[0, 0, i] = (
            math.exp(2 * beta * u[i]) if i < size else pool.members[0, 0, i - size]
        )
        pool.members[0, 1, i] = pool.ceiling / size
    for i in range(absent, absent + block):
        pool.members[0, 0, i] = pool.members[1, 0, i] = 1
    pool.state[0], pool.state[1], pool.state[2] = 0, pool.ceiling, 0


@bare_kernel
def mean_square_gap(one: Pool, other: Pool) -> float:
    """⟨(2βu − 2βu′)²⟩ between two copies of the same age."""
    now, squares = int(one.state[0]), 0.0
    for i in range(one.layout.size):
        squares += math.log(np.float64(one.members[now, 0, i]) / other.members[now, 0, i]) ** 2
    return squares / one.layout.size
