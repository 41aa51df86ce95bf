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
from repsys.inference.convergence import convergence_band
from repsys.inference.parallel.slots import Slots
from repsys.inference.parallel.staging import LARGE, route, stage
from repsys.jit import kernel
from repsys.model.assumptions import Couplings


class Beliefs(NamedTuple):
    """The state after the last sweep, converged or not."""

    odds: Floats  # (runs, n): exp(2βĥ) = P(r = +1) / P(r = −1)
    cavity: Floats  # (runs, width, n): x_i→j
    iterations: Integers  # (runs,)
    converged: np.ndarray  # (runs,)


def propagate(slots: Slots, assumed: Couplings, max_sweeps: int, tolerance: float) -> Beliefs:
    """Sweep in parallel from h = 0, until no h moves by as much as `tolerance`."""
    band = convergence_band(assumed.beta, tolerance)
    bond, prior = math.exp(2 * assumed.beta), math.exp(2 * assumed.field)
    runs, width, n = shape = slots.reverse.shape
    beliefs = Beliefs(
        np.empty((runs, n)), np.empty(shape), np.zeros(runs, int), np.zeros(runs, bool)
    )
    workspace = _workspace(5, width * n)
    _propagate(slots.reverse, slots.ratings, bond, prior, max_sweeps, band, workspace, beliefs)
    return beliefs


def _workspace(rows: int, slots: int) -> Floats:
    """Rows of ones that begin on a cache line and end on a whole number of vectors."""
    length = -(-slots // 32) * 32
    memory = np.ones(rows * length + 8)
    first = -memory.ctypes.data % 64 // 8
    return memory[first : first + rows * length].reshape(rows, length)


@kernel
def _propagate(
    reverse: Indices,
    ratings: Signs,
    bond: float,
    prior: float,
    max_sweeps: int,
    band: float,
    workspace: Floats,
    beliefs: Beliefs,
) -> None:
    odds, cavities, iterations, converged = beliefs
    runs, width, n = reverse.shape
    bonds, bias, cavity, previous = workspace[0], workspace[1], workspace[2], workspace[3]
    is_large = width * n >= LARGE
    arrived = workspace[4] if is_large else bias
    products = np.empty((width // 4 + 1, n))
    bond_of_rating = np.array([1 / bond, 1.0, bond])

    for run in range(runs):
        sources, signs = reverse[run].reshape(-1), ratings[run].reshape(-1)
        staging, sources = route(sources) if is_large else (sources[:0], sources)
        for slot in range(signs.size):
            bonds[slot] = bond_of_rating[np.uint8(signs[slot] + 1)]
        bias[:] = 1.0
        cavity[:] = 1.0
        restless = 0
        while restless >= 0 and iterations[run] < max_sweeps:
            cavity, previous = previous, cavity
            if is_large:
                stage(bias, staging, arrived)
            if width == 3:
                _multiply_other_two(arrived, sources, prior, cavity)
            else:
                _multiply_others(arrived, sources, prior, cavity, products)
            _pass_through_bonds(cavity, bonds, bias)
            restless = _find_restless(cavity, previous, signs, band, restless)
            iterations[run] += 1
        converged[run] = restless < 0

        odds[run] = prior
        for slot in range(width):
            for i in range(n):
                odds[run, i] *= bias[reverse[run, slot, i]]
        last = cavities[run].reshape(-1)
        for slot in range(last.size):
            last[slot] = cavity[slot]


@kernel
def _pass_through_bonds(cavity: Floats, bonds: Floats, bias: Floats) -> None:
    """x → w. Contiguous, so it vectorises; division is its bottleneck, so two slots share one."""
    half = np.uint64(bias.size // 2)
    for a in range(half):
        b = a + half
        x, y = min(cavity[a], 1e100), min(cavity[b], 1e100)  # w has long saturated
        below_x, below_y = x + bonds[a], y + bonds[b]
        inverse = 1 / (below_x * below_y)
        bias[a] = (bonds[a] * x + 1) * below_y * inverse
        bias[b] = (bonds[b] * y + 1) * below_x * inverse


@kernel
def _multiply_other_two(bias: Floats, reverse: Indices, prior: float, cavity: Floats) -> None:
    """w → x, for width 3."""
    n = np.uint64(reverse.size // 3)
    for i in range(n):
        j, k = i + n, i + n + n
        a, b, c = prior * bias[reverse[i]], bias[reverse[j]], bias[reverse[k]]
        cavity[i], cavity[j], cavity[k] = prior * b * c, a * c, a * b


@kernel
def _multiply_others(
    bias: Floats, reverse: Indices, prior: float, cavity: Floats, products: Floats
) -> None:
    """w → x: first within each group of four slots, then times the other groups' products."""
    groups, n = products.shape[0] - 1, np.uint64(products.shape[1])
    for group in range(groups):
        first, factor = np.uint64(4 * group) * n, prior if group == 0 else 1.0
        for node in range(n):
            i = first + node
            j, k, m = i + n, i + n + n, i + n + n + n
            a, b, c, d = bias[reverse[i]], bias[reverse[j]], bias[reverse[k]], bias[reverse[m]]
            ab, cd = factor * a * b, c * d
            rest = factor * cd
            cavity[i], cavity[j], cavity[k], cavity[m] = b * rest, a * rest, ab * d, ab * c
            products[group, node] = ab * cd
    if groups == 1:
        return
    others = products[groups]
    for group in range(groups):
        others[:] = 1.0
        for other in range(groups):
            if other != group:
                for node in range(n):
                    others[node] *= products[other, node]
        for slot in range(4 * group, 4 * group + 4):
            first = np.uint64(slot) * n
            for node in range(n):
                cavity[first + node] *= others[node]


@kernel
def _find_restless(new: Floats, old: Floats, signs: Signs, band: float, first: int) -> int:
    """A slot whose x changed by a factor of `band` or more, or −1 if there is none.

    The search begins at the last sweep's find, and usually ends there.
    """
    for offset in range(first, first + signs.size):
        slot = np.uint64(offset if offset < signs.size else offset - signs.size)
        if signs[slot] != 0 and max(new[slot], old[slot]) >= band * min(new[slot], old[slot]):
            return int(np.int64(slot))
    return -1
