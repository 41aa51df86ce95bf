"""Belief propagation as in Appendix A, on many small graphs or one large one.

Messages are likelihood ratios, x = exp(2βh) and w = exp(2βu). The paper's two equations

    h_i→j = B + Σ_{k ∈ ∂i∖j} u_k→i          tanh βu = tanh βJ · tanh βh

then need no tanh, and keep their precision near certainty:

    x_i→j = exp(2βB) Π_{k ∈ ∂i∖j} w_k→i     w = (K x + 1) / (x + K),  K = exp(2βJ)
"""

import math
from typing import NamedTuple

import numpy as np

from repsys.arrays import Floats, Indices, Integers, Signs
from repsys.inference.slots import Slots
from repsys.jit import kernel
from repsys.model.assumptions import Couplings

_ROUNDING = 2e-14  # a relative change of x below this is noise, however small β is


class Beliefs(NamedTuple):
    """The state after the last sweep, converged or not."""

    odds: Floats  # (runs, n): exp(2βĥ) = P(r = +1) / P(r = −1)
    cavity: Floats  # (runs, width, n): x_i→j
    iterations: Integers  # (runs,)
    converged: np.ndarray  # (runs,)


def propagate(slots: Slots, assumed: Couplings, max_sweeps: int, tolerance: float) -> Beliefs:
    """Sweep in parallel from h = 0, until no h moves by as much as `tolerance`."""
    band = math.exp(min(max(2 * abs(assumed.beta) * tolerance, _ROUNDING), 700))
    bond, prior = math.exp(2 * assumed.beta), math.exp(2 * assumed.field)
    return Beliefs(*_propagate(slots.reverse, slots.ratings, bond, prior, max_sweeps, band))


@kernel
def _propagate(
    reverse: Indices, ratings: Signs, bond: float, prior: float, max_sweeps: int, band: float
) -> tuple[Floats, Floats, Integers, np.ndarray]:
    runs, width, n = reverse.shape
    odds, cavities = np.empty((runs, n)), np.empty((runs, width * n))
    iterations, converged = np.zeros(runs, np.int64), np.zeros(runs, np.bool_)
    bonds, bias = np.empty(width * n), np.empty(width * n)
    cavity, previous, incoming = np.empty(width * n), np.empty(width * n), np.empty(width * n)
    after = np.empty(n)
    bond_of_rating = np.array([1 / bond, 1.0, bond])

    for run in range(runs):
        sources, signs = reverse[run].reshape(-1), ratings[run].reshape(-1)
        for slot in range(bonds.size):
            bonds[slot] = bond_of_rating[signs[slot] + 1]
        bias[:] = 1.0
        cavity[:] = 1.0
        restless = 0
        while restless >= 0 and iterations[run] < max_sweeps:
            cavity, previous = previous, cavity
            if width == 3:
                _multiply_other_two(bias, sources, prior, cavity)
            else:
                _multiply_others(bias, sources, prior, cavity, incoming, after)
            _pass_through_bonds(cavity, bonds, bias)
            restless = _find_restless(cavity, previous, signs, band, restless)
            iterations[run] += 1
        converged[run] = restless < 0

        odds[run] = prior
        for slot in range(width):
            for i in range(n):
                odds[run, i] *= bias[reverse[run, slot, i]]
        for slot in range(cavity.size):
            cavities[run, slot] = cavity[slot]
    return odds, cavities.reshape(reverse.shape), iterations, converged


@kernel
def _pass_through_bonds(cavity: Floats, bonds: Floats, bias: Floats) -> None:
    """x → w. Contiguous, so it vectorises."""
    for slot in range(bias.size):
        bias[slot] = (bonds[slot] * cavity[slot] + 1) / (cavity[slot] + bonds[slot])


@kernel
def _multiply_others(
    bias: Floats, reverse: Indices, prior: float, cavity: Floats, incoming: Floats, after: Floats
) -> None:
    """w → x: the product over the slots before, times the product over the slots after."""
    n = np.uint64(after.size)
    last = np.uint64(cavity.size) - n
    for slot in range(incoming.size):
        incoming[slot] = bias[reverse[slot]]
    for i in range(n):
        cavity[i], after[i] = prior, 1.0
    for row in range(np.uint64(0), last, n):
        for i in range(n):
            cavity[row + n + i] = cavity[row + i] * incoming[row + i]
    for rows_done in range(np.uint64(0), last, n):
        later = last - rows_done
        for i in range(n):
            after[i] *= incoming[later + i]
            cavity[later - n + i] *= after[i]


@kernel
def _multiply_other_two(bias: Floats, reverse: Indices, prior: float, cavity: Floats) -> None:
    """The same in one pass for width 3, where most of the study's time goes."""
    n = np.uint64(reverse.size // 3)
    for i in range(n):
        a, b, c = prior * bias[reverse[i]], bias[reverse[n + i]], bias[reverse[n + n + i]]
        cavity[i], cavity[n + i], cavity[n + n + i] = prior * b * c, a * c, a * b


@kernel
def _find_restless(new: Floats, old: Floats, signs: Signs, band: float, first: int) -> int:
    """A slot whose x changed by a factor of `band` or more, or −1 if there is none.

    The search begins at the last sweep's find, and usually ends there.
    """
    for slot in range(first - new.size, first):
        if signs[slot] != 0 and max(new[slot], old[slot]) >= band * min(new[slot], old[slot]):
            return slot + new.size if slot < 0 else slot
    return -1
