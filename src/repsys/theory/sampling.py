"""How population dynamics draws a member's field h = B r + Σ u, with no random number of its own.

In `population_dynamics` of the_paper.py, each member picks its inputs u, its r and its ξ at random.
Here a step draws only a few random offsets, which all members share:

- Member i reads each input at i plus an offset. The offsets change from step to step, and need not
  differ by whole vectors, so members in different lanes mix.
- It reads its *rank* at another offset, from a shuffled table of the numbers 0 … size − 1. The rank
  decides its r, its ξ, its degree and whether it is noisy.

So WIDTH members at once need only plain vector loads. Each member's field still has Appendix B's
distribution. But the sample is stratified, which lowers the noise: all members are used equally
often, and each combination of r, ξ, degree and type has its due share.

As in `pools`, a member is a bias w = exp(2βu) with the variance v of its perturbation.
"""

from typing import Any, NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.compiled.lanes import WIDTH, filled, inlined, store, where, window
from repsys.inference.odds import SATURATED_ODDS
from repsys.model.randomness import index_below, random_word, uniform
from repsys.support.arrays import Integers

# With g⁴ + g³ = 1, the points rank × (g, g², g³) modulo 1 fill the unit cube evenly. So traits that
# use different multipliers are nearly independent. The multipliers are in units of 2⁻³².
_MULTIPLIERS = tuple(round(2**32 * 0.8191725133961645**power) for power in (1, 2, 3))


class NodeEnsemble(NamedTuple):
    """The distribution of a node's r, number of inputs and type."""

    prior: float  # exp(2βB r) for the rarer r, which the lowest ranks get
    rare: float  # the chance of that r
    inputs: int  # the largest number of biases that a node sums
    complete: float  # the chance that it has that many; otherwise it lacks the first
    noisy_share: float  # A coin decides the sign of each bias that a noisy node receives or sends.


class Regions(NamedTuple):
    """Where things lie in an array of w or of v: first the members, and then three blocks."""

    size: int  # From here the first members are repeated, so that no block has to wrap around.
    scratch: int  # From here several inputs are combined into one.
    absent: int  # From here w = 1 and v = 0, which stands for a missing input.
    block: int  # the length of a block, which is the number of members updated together


class Trait(NamedTuple):
    """A stratified Bernoulli draw, taken from a member's rank by `_has`."""

    multiplier: int
    shift: int  # random, and new at each step
    threshold: int


class Draw(NamedTuple):
    """The random numbers that all members share in one step."""

    offsets: Integers  # one for each input, then one for each input's coin, then one for the rank
    rare: int  # the number of members with the rarer r
    complete: Trait  # The member has all its inputs.
    noisy: Trait
    tails: Trait  # If the member is noisy, the bias that it sends changes sign.


class Block(NamedTuple):
    """Where a block of members finds its two inputs in w and v, and its ranks in their table."""

    one: int
    other: int
    ranks: int
    length: int


@inlined
def draw_step(nodes: NodeEnsemble, size: int, seed: np.uint64, offsets: Integers) -> Draw:
    """Draw a step's random numbers. The result holds `offsets`, which this overwrites."""
    seed = random_word(seed, 0)
    # Offsets into the same array lie in separate stretches, so that no member reads an entry twice.
    for first, count in ((0, nodes.inputs), (nodes.inputs, nodes.inputs + 1)):
        rotation, spacing = int(uniform(seed, -1 - first) * size), size // max(count, 1)
        for j in range(count):
            within = int(uniform(seed, 4 + first + j) * spacing)
            offsets[first + j] = (rotation + j * spacing + within) % size
    if nodes.inputs > 1:  # Shift all inputs alike, so that the first is read in aligned vectors.
        for j in range(nodes.inputs - 1, -1, -1):
            offsets[j] = (offsets[j] - offsets[0] % WIDTH) % size
    return Draw(
        offsets,
        rare=int(nodes.rare * size + uniform(seed, 0)),
        complete=_trait(_MULTIPLIERS[0], nodes.complete, uniform(seed, 1)),
        noisy=_trait(_MULTIPLIERS[1], nodes.noisy_share, uniform(seed, 2)),
        tails=_trait(_MULTIPLIERS[2], 0.5, uniform(seed, 3)),
    )


@inlined
def combine_inputs(
    generation: np.ndarray,
    ranks: np.ndarray,
    regions: Regions,
    nodes: NodeEnsemble,
    draw: Draw,
    start: int,
    perturbed: bool,
) -> Block:
    """Reduce the inputs of the block of members at `start` to two, so one loop serves all degrees.

    To combine inputs is to multiply their w and add their v, in the scratch region. Unless
    `perturbed`, the v are not needed.
    """
    w, v, size, scratch = generation[0], generation[1], regions.size, regions.scratch
    offsets, length = draw.offsets, min(regions.block, size - start)
    own, attacked = _wrapped(offsets[2 * nodes.inputs], start, size), nodes.noisy_share > 0

    def input_at(j: int) -> int:
        return _wrapped(offsets[j], start, size) if j < nodes.inputs else regions.absent

    # First come the inputs that a member may lack, or whose sign a coin may change, one at a time.
    done = nodes.inputs if attacked else int(nodes.complete < 1)
    so_far = regions.absent
    for j in range(done):
        a, coin = input_at(j), _wrapped(offsets[nodes.inputs + j], start, size)
        is_optional = j == 0 and nodes.complete < 1
        for i in range(0, length, WIDTH):
            rank, bias, variance = window(ranks, own + i), window(w, a + i), window(v, a + i)
            if attacked:
                tails = (window(ranks, coin + i) & 1) > 0
                bias = where(_has(rank, draw.noisy) & tails, 1 / bias, bias)
            if is_optional:
                is_there = _has(rank, draw.complete)
                bias, variance = where(is_there, bias, 1), where(is_there, variance, 0)
            store(w, scratch + i, window(w, so_far + i) * bias)
            store(v, scratch + i, window(v, so_far + i) + variance)
        so_far = scratch
    if done == 0:
        so_far, done = input_at(0), 1

    # The others follow two at a time, until at most one is left.
    while nodes.inputs - done > 1:
        a, b = input_at(done), input_at(done + 1)
        for i in range(0, length, WIDTH):
            store(w, scratch + i, window(w, so_far + i) * window(w, a + i) * window(w, b + i))
        for i in range(0, length if perturbed else 0, WIDTH):
            store(v, scratch + i, window(v, so_far + i) + window(v, a + i) + window(v, b + i))
        so_far, done = scratch, done + 2
    return Block(so_far, input_at(done), own, length)


@inlined
def field_odds(prior: float, is_rare: Any, one: Any, other: Any) -> Any:
    """x = exp(2βh) for h = B r + u + u′, from the w of the two inputs."""
    x = where(is_rare, filled(one, prior), 1 / prior) * (one * other)
    return min(SATURATED_ODDS, x)


@inlined
def toss_noisy(w: np.ndarray, first: int, ranks: np.ndarray, block: Block, draw: Draw) -> None:
    """Give a random sign to the biases of a block's noisy members, which begin at w[first]."""
    for i in range(0, block.length, WIDTH):
        rank, bias = window(ranks, block.ranks + i), window(w, first + i)
        tossed = _has(rank, draw.noisy) & _has(rank, draw.tails)
        store(w, first + i, where(tossed, 1 / bias, bias))


@inlined
def _trait(multiplier: int, chance: float, shift: float) -> Trait:
    """A trait that members have with this chance. `shift` is a random number in [0, 1)."""
    return Trait(multiplier, int(shift * 2**32), int(chance * 2**32) - 2**31)


@inlined
def _has(rank: Any, trait: Trait) -> Any:
    """Whether the members of these ranks have the trait.

    The left side wraps around in 32 bits, and so spreads any run of consecutive ranks evenly over
    −2³¹ … 2³¹. Each r and ξ is such a run, so each gets its due share of the trait.
    """
    return rank * trait.multiplier + trait.shift < trait.threshold


@inlined
def _wrapped(offset: int, start: int, size: int) -> int:
    """(offset + start) % size, without a division."""
    return offset + start if offset + start < size else offset + start - size


@bare_kernel
def shuffle(values: np.ndarray, seed: np.uint64) -> None:
    """Put the values in a random order, in place (Fisher and Yates)."""
    for i in range(1, values.size):
        j = index_below(random_word(seed, i), i + 1)
        values[i], values[j] = values[j], values[i]
