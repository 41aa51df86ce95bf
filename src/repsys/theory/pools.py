"""The kernels of population dynamics, which update a pool of members, WIDTH at a time.

They compute the loop of `population_dynamics` in the_paper.py (eq. B.1). They look different
because:

- A member is a bias in odds, w = exp(2βu), as in `repsys.inference.odds`.
- In place of a second copy, each member carries the variance v of an infinitesimal perturbation.
  Perturbations from different inputs have independent signs, so their variances add, and a bond
  multiplies the sum by (∂u/∂h)². ρ is proportional to Σ v, which is rescaled at every step.
- Inputs, r and ξ come from the stratified draws of `sampling`, a block of members at a time.
- ξ = −1 should strike positive and negative fields equally often. If by chance it has left too
  many positive biases, the next block flips more positive ones. That lowers the noise.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.compiled.lanes import WIDTH, filled, inlined, store, total, where, window
from repsys.model.randomness import Seeds, random_word, uniform
from repsys.support.arrays import Floats, Integers
from repsys.theory.limits import TIE
from repsys.theory.sampling import (
    Block,
    NodeEnsemble,
    Regions,
    combine_inputs,
    draw_step,
    field_odds,
    shuffle,
    toss_noisy,
)

# Given a plain False or 0, numba would compile the function that receives it a second time.
_NO, _ZERO = np.False_, np.intp(0)
_POSITIVE = 1 + 1e-12  # Odds above this are a positive field, and no rounding of a zero one.

# The numbers of a pool that change from step to step.
STATE = np.dtype(
    [
        ("now", np.int64),  # which of the two generations is the present one
        ("variance", np.float64),  # its Σ v
        ("excess", np.float64),  # how many more positive biases ξ has left than expected, so far
    ],
    align=True,
)
# What `advance` measures in each stride. The last is −ln of the factor by which ρ has grown.
READING = np.dtype(
    [(name, np.float64) for name in ("error", "magnetization", "overlap", "decay")], align=True
)


class Pool(NamedTuple):
    """A population's arrays and constants. A step reads one generation and writes the other."""

    members: np.ndarray  # (2, 2, size + 3 × block): by generation, w or v, and place in `regions`
    ranks: np.ndarray  # (size + block,): 0 … size − 1 shuffled, and then the first block again
    state: Any  # one record of the type STATE
    offsets: Integers  # room for `Draw.offsets`
    blocks: Integers  # room for the first member of each block
    regions: Regions
    bond: float  # K = exp(2β)
    flipped: float  # P(ξ = −1)
    ceiling: float  # Each step rescales the Σ v that it starts from to this value.


class _Ranks(NamedTuple):
    """Which ranks get which r and ξ. Those with ξ = −1 straddle the border between the two r."""

    rare: int  # Lower ranks have the rarer r.
    first_flipped: int  # ξ = −1 from this rank,
    end_if_up: int  # up to this one for a member with h > 0,
    end_if_down: int  # and up to this one for the others.


class _Factors(NamedTuple):
    """The constants in a step's formulas."""

    prior: float  # exp(2βB r) for the rarer r
    bond: float  # K
    gain: float  # K² − 1, times the square root of the factor that rescales v


@bare_kernel
def advance(
    pool: Pool,
    senders: NodeEnsemble,
    nodes: NodeEnsemble,
    seeds: Seeds,
    stride: int,
    alone: bool,
    readings: np.ndarray,
) -> None:
    """Take one step for each seed, and fill in one READING for every `stride` steps.

    `senders` give the cavity fields h, and `nodes` the effective fields ĥ. A pool that is not
    `alone` is one of two copies that must meet the same disorder. Then ξ makes up for no excess,
    since that depends on the fields, and v is not computed.
    """
    for step in range(seeds.size):
        reading = readings[step // stride]
        _step(pool, senders, seeds[step], alone)
        reading["decay"] -= math.log(pool.state["variance"] / pool.ceiling)
        if (step + 1) % stride == 0 or step + 1 == seeds.size:
            _read(pool, nodes, random_word(seeds[step], 3), reading)


@inlined
def _step(pool: Pool, senders: NodeEnsemble, seed: np.uint64, alone: bool) -> None:
    """Replace every member, by eq. B.1."""
    state, regions, blocks, flipped = pool.state, pool.regions, pool.blocks, pool.flipped
    size, now = regions.size, state["now"]
    old, new = pool.members[now], pool.members[1 - now]
    gain = (pool.bond * pool.bond - 1) * math.sqrt(pool.ceiling / state["variance"])
    factors = _Factors(senders.prior, pool.bond, gain)
    draw = draw_step(senders, size, seed, pool.offsets)

    # The members of either r get ξ = −1 in proportion. Their numbers are rounded at random.
    rare, common = draw.rare, size - draw.rare
    first_flipped = rare - int(flipped * rare + uniform(seed, 4))
    leeway, rounding = min(flipped, 1 - flipped) if alone else 0.0, uniform(seed, 1)

    # Shuffle the blocks, or the members' inputs would be correlated from step to step.
    for k in range(blocks.size):
        blocks[k] = k * regions.block
    shuffle(blocks, random_word(seed, 2))
    written, state["variance"] = int(_ZERO), 0.0
    for start in blocks:
        block = combine_inputs(old, pool.ranks, regions, senders, draw, start, alone)
        # To cancel the excess, raise P(ξ = −1) for positive fields and lower it for the others.
        tilt = min(max(state["excess"] / block.length * size / common, -leeway), leeway)
        cuts = _Ranks(
            rare,
            first_flipped,
            end_if_up=rare + int((flipped + tilt) * common + rounding),
            end_if_down=rare + int((flipped - tilt) * common + rounding),
        )
        variance, before, after = _renew(old, new, written, pool.ranks, block, cuts, factors, alone)
        if senders.noisy_share > 0:
            toss_noisy(new[0], written, pool.ranks, block, draw)
        written += block.length
        state["variance"] += variance
        state["excess"] += after - flipped * block.length - (1 - 2 * flipped) * before

    for values in (new[0], new[1]):  # Repeat the first block of w and of v after the last member.
        for i in range(0, regions.block, WIDTH):
            store(values, size + i, window(values, i))
    state["now"] = 1 - now


@bare_kernel
def _renew(
    old: np.ndarray,
    new: np.ndarray,
    written: int,
    ranks: np.ndarray,
    block: Block,
    cuts: _Ranks,
    factors: _Factors,
    perturbed: bool,
) -> tuple[float, float, float]:
    """Compute a block of the new generation, and put it after the `written` members so far.

    One division gives both w = (K x + 1)/(x + K) and ∂u/∂h = (K² − 1) x / [(K x + 1)(x + K)].
    Returns the block's Σ v, and how many of its biases are positive before ξ acts and after.
    """
    w, v, new_w, new_v = old[0], old[1], new[0], new[1]
    a, b, own, length = block
    rare, first_flipped, end_if_up, end_if_down = cuts
    prior, bond, gain = factors
    variances = filled(window(v, 0), 0)
    before = after = filled(window(ranks, 0), 0)
    for i in range(0, length, WIDTH):
        rank = window(ranks, own + i)
        x = field_odds(prior, rank < rare, window(w, a + i), window(w, b + i))
        top, bottom, up = bond * x + 1, x + bond, x > _POSITIVE
        inverse = 1 / (top * bottom)
        flip = (rank > first_flipped - 1) & (rank < where(up, filled(rank, end_if_up), end_if_down))
        before, after = where(up, before + 1, before), where(up ^ flip, after + 1, after)
        numerator = where(flip, bottom, top)  # ξ = −1 turns w into 1/w.
        store(new_w, written + i, numerator * numerator * inverse)
        store(new_v, written + i, x * inverse)  # The next loop turns this into v.
    # The CPU overlaps the iterations of two short loops better than those of one long loop.
    for i in range(0, length if perturbed else 0, WIDTH):
        slope = window(new_v, written + i) * gain
        variance = slope * slope * (window(v, a + i) + window(v, b + i))
        variance += 1  # This is negligible beside the ceiling, and avoids slow subnormal numbers.
        store(new_v, written + i, variance)
        variances += variance
    return total(variances), total(before), total(after)


@inlined
def _read(pool: Pool, nodes: NodeEnsemble, seed: np.uint64, reading: Any) -> None:
    """Draw effective fields ĥ (eq. 20), and fill in the reading's error, ⟨m⟩ and ⟨m²⟩.

    In odds, m = tanh βĥ = (x − 1)/(x + 1). A tie counts as half an error.
    """
    generation, ranks, regions = pool.members[pool.state["now"]], pool.ranks, pool.regions
    w, size = generation[0], regions.size
    draw = draw_step(nodes, size, seed, pool.offsets)
    for start in range(0, size, regions.block):
        a, b, own, length = combine_inputs(generation, ranks, regions, nodes, draw, start, _NO)
        right = wrong = filled(window(ranks, 0), 0)
        ms = squares = filled(window(w, 0), 0)
        for i in range(0, length, WIDTH):
            is_rare = window(ranks, own + i) < draw.rare
            x = field_odds(nodes.prior, is_rare, window(w, a + i), window(w, b + i))
            m = (x - 1) / (x + 1)
            right, wrong = where(m > TIE, right + 1, right), where(m < -TIE, wrong + 1, wrong)
            ms += m
            squares += m * m
        reading["error"] += (length + total(wrong - right)) / 2
        reading["magnetization"] += total(ms)
        reading["overlap"] += total(squares)
    reading["error"] /= size
    reading["magnetization"] /= size
    reading["overlap"] /= size


@bare_kernel
def fill(pool: Pool, u: Floats, beta: float) -> None:
    """Start the pool from the biases u, of shape (size,), with equal variances."""
    size, scratch, absent, block = pool.regions
    w, v, next_w = pool.members[0, 0], pool.members[0, 1], pool.members[1, 0]
    for i in range(scratch):
        w[i] = math.exp(2 * beta * u[i]) if i < size else w[i - size]
        v[i] = pool.ceiling / size
    for i in range(absent, absent + block):
        w[i] = next_w[i] = 1
    pool.state["now"], pool.state["variance"], pool.state["excess"] = 0, pool.ceiling, 0


@bare_kernel
def mean_square_gap(one: Pool, other: Pool) -> float:
    """⟨(2βu − 2βu′)²⟩, which is (2β)² ρ (eq. 25), for two copies that have taken the same steps."""
    now, squares = one.state["now"], 0.0
    w, other_w = one.members[now, 0], other.members[now, 0]
    for i in range(one.regions.size):
        squares += math.log(np.float64(w[i]) / other_w[i]) ** 2
    return squares / one.regions.size
