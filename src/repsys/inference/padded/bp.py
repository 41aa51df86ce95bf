"""Belief propagation as in Appendix A, on many small graphs or one large one.

Messages are likelihood ratios, x = exp(2βh) and w = exp(2βu). The paper's two equations

    h_i→j = B + Σ_{k ∈ ∂i∖j} u_k→i          tanh βu = tanh βJ · tanh βh

then need no tanh, and keep their precision near certainty:

    x_i→j = exp(2βB) Π_{k ∈ ∂i∖j} w_k→i     w = (K x + 1) / (x + K),  K = exp(2βJ)
"""

import math
from typing import Any, NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.compiled.lanes import (
    WIDTH,
    aligned,
    anywhere,
    filled,
    inlined,
    row,
    store,
    take,
    window,
)
from repsys.inference.convergence import convergence_band
from repsys.inference.padded.slots import Slots
from repsys.inference.padded.staging import LARGE, route, stage
from repsys.model.assumptions import Couplings
from repsys.support.arrays import Floats, Indices, Integers, Signs

_SATURATED = 1e100  # an x at which w has long stopped changing


class Marginals(NamedTuple):
    """The state after the last sweep, converged or not."""

    odds: Floats  # (runs, n): exp(2βĥ) = P(r = +1) / P(r = −1)
    iterations: Integers  # (runs,)
    converged: np.ndarray  # (runs,)


def padded_bp(slots: Slots, assumed: Couplings, max_sweeps: int, tolerance: float) -> Marginals:
    """Sweep in parallel from h = 0, until no h moves by as much as `tolerance`."""
    band = convergence_band(assumed.beta, tolerance)
    bond, prior = math.exp(2 * assumed.beta), math.exp(2 * assumed.field)
    runs, width, n = slots.reverse.shape
    beliefs = Marginals(np.empty((runs, n)), np.zeros(runs, int), np.zeros(runs, bool))
    # The 32 decides which slots share a division, and so the digits. A last vector may overshoot.
    length = -(-width * n // 32) * 32 + WIDTH
    is_large = width * n >= LARGE
    workspace = aligned((4 + is_large, length), make=np.empty)
    workspace[:, width * n :] = 1
    sources, scratch = np.zeros(length, np.uint32), aligned((2 * width, WIDTH))
    staging = np.empty(width * n, np.uint32) if is_large else None
    flat = slots.reverse.reshape(runs, -1), slots.ratings.reshape(runs, -1)
    _propagate(*flat, bond, prior, max_sweeps, band, workspace, sources, staging, scratch, beliefs)
    return beliefs


@bare_kernel
def _propagate(
    reverse: Indices,
    ratings: Signs,
    bond: float,
    prior: float,
    max_sweeps: int,
    band: float,
    workspace: Floats,
    sources: Indices,
    staging: Indices | None,
    scratch: Floats,
    beliefs: Marginals,
) -> None:
    odds, iterations, converged = beliefs
    size, n, width = reverse.shape[1], odds.shape[1], len(scratch) // 2
    bonds, bias, cavity, previous = workspace[0], workspace[1], workspace[2], workspace[3]
    arrived = bias if staging is None else workspace[4]
    one = filled(window(bonds, 0), 1)

    for run in range(len(reverse)):
        if staging is not None:
            route(reverse[run], staging, sources)
        else:
            for slot in range(size):
                sources[slot] = reverse[run, slot]
        for slot in range(size):
            sign = ratings[run, slot]
            bonds[slot] = bond if sign > 0 else 1 / bond if sign < 0 else 1.0
        for slot in range(0, len(bias), WIDTH):
            store(bias, slot, one)
            store(cavity, slot, one)

        restless, sweeps = np.int64(0), 0
        while restless >= 0 and sweeps < max_sweeps:
            cavity, previous = previous, cavity
            if staging is not None:
                stage(bias, staging, arrived)
            if width == 3:
                _multiply_other_two(arrived, sources, n, prior, cavity)
            else:
                _multiply_others(arrived, sources, n, width, prior, cavity, scratch)
            store(cavity, size, one)
            _pass_through_bonds(cavity, bonds, bias)
            restless, sweeps = _find_restless(cavity, previous, bonds, band, restless), sweeps + 1
        iterations[run], converged[run] = sweeps, restless < 0

        for i in range(n):
            product = prior
            for slot in range(i, size, n):
                product *= bias[reverse[run, slot]]
            odds[run, i] = product


@inlined
def _pass_through_bonds(cavity: Floats, bonds: Floats, bias: Floats) -> None:
    """x → w. Division is the bottleneck, so two slots share one."""
    half = (len(bias) - WIDTH) // 2
    for a in range(0, half, WIDTH):
        b = a + half
        x, y = min(window(cavity, a), _SATURATED), min(window(cavity, b), _SATURATED)
        bond_x, bond_y = window(bonds, a), window(bonds, b)
        below_x, below_y = x + bond_x, y + bond_y
        inverse = 1 / (below_x * below_y)
        store(bias, a, (bond_x * x + 1) * below_y * inverse)
        store(bias, b, (bond_y * y + 1) * below_x * inverse)


@inlined
def _multiply_other_two(
    bias: Floats, sources: Indices, n: int, prior: float, cavity: Floats
) -> None:
    """w → x, for width 3.

    The last vector of nodes comes first, so that what it spills into the next slot is overwritten.
    """
    i = (n - 1) & -WIDTH
    for following in range(0, n, WIDTH):
        j, k = i + n, i + n + n
        a, b = prior * take(bias, sources, i), take(bias, sources, j)
        c = take(bias, sources, k)
        store(cavity, i, prior * b * c)
        store(cavity, j, a * c)
        store(cavity, k, a * b)
        i = following


@inlined
def _multiply_others(
    bias: Floats,
    sources: Indices,
    n: int,
    width: int,
    prior: float,
    cavity: Floats,
    scratch: Floats,
) -> None:
    """The same for any width: within each group of four slots, times the other groups' products."""
    i, groups = (n - 1) & -WIDTH, width >> 2
    for following in range(0, n, WIDTH):
        if groups == 1:  # one or two groups need no scratch
            xs, _ = _multiply_other_three(bias, sources, i, n, prior)
            for k in range(4):
                store(cavity, i + k * n, xs[k])
        elif groups == 2:
            xs, first = _multiply_other_three(bias, sources, i, n, prior)
            ys, second = _multiply_other_three(bias, sources, i + 4 * n, n, 1.0)
            for k in range(4):
                store(cavity, i + k * n, xs[k] * second)
            for k in range(4):
                store(cavity, i + (4 + k) * n, ys[k] * first)
        else:
            for group in range(groups):
                factor = prior if group == 0 else 1.0
                xs, product = _multiply_other_three(bias, sources, i + 4 * group * n, n, factor)
                store(scratch, width + group, product)
                for k in range(4):
                    store(scratch, 4 * group + k, xs[k])
            for group in range(groups):
                others = filled(row(scratch, 0), 1)
                for other in range(groups):
                    if other != group:
                        others *= row(scratch, width + other)
                for slot in range(4 * group, 4 * group + 4):
                    store(cavity, i + slot * n, row(scratch, slot) * others)
        i = following


@inlined
def _multiply_other_three(bias: Floats, sources: Indices, i: int, n: int, factor: float) -> Any:
    """For each of four slots, `factor` times the other three's w; and the product of all."""
    a, b = take(bias, sources, i), take(bias, sources, i + n)
    c, d = take(bias, sources, i + 2 * n), take(bias, sources, i + 3 * n)
    ab, cd = factor * a * b, c * d
    rest = factor * cd
    return (b * rest, a * rest, ab * d, ab * c), ab * cd


@inlined
def _find_restless(new: Floats, old: Floats, bonds: Floats, band: float, slot: int) -> int:
    """A vector of slots in which an x changed by a factor of `band`, or −1 if there is none.

    The search begins at the last sweep's find, and usually ends there.
    """
    for _ in range(0, len(new), WIDTH):
        x, y, is_used = window(new, slot), window(old, slot), window(bonds, slot) != 1
        if anywhere(is_used & (max(x, y) >= band * min(x, y))):
            return slot
        slot = slot + WIDTH if slot + WIDTH < len(new) else 0
    return -1
