"""Appendix A's belief propagation, on many small graphs or one large one.

This computes `belief_propagation` and `effective_fields` of the_paper.py (eqs. 12 and 13), sweep
for sweep. It looks different because:

- messages are the odds x = exp(2βh) and w = exp(2βu) of `repsys.inference.odds`;
- they lie in the padded arrays of `slots`, and WIDTH nodes are updated at once (`lanes`);
- a sweep first multiplies the w into x at all nodes, and then turns all x into w;
- on a large graph, the w are fetched in two steps (`staging`).
"""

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
from repsys.inference.odds import SATURATED_ODDS, SweepRule, sweep_rule
from repsys.inference.padded.slots import Slots
from repsys.inference.padded.staging import LARGE, route, stage
from repsys.model.assumptions import Couplings
from repsys.support.arrays import Floats, Indices, Integers, Signs

# Padding to a multiple of 32 fixes which slots are divided together in `_pass_through_bonds`.
# Changing it changes the rounding.
_PADDING = 32


class Marginals(NamedTuple):
    """What BP believes after its last sweep, whether or not it has converged."""

    odds: Floats  # (runs, n): exp(2βĥ) = P(r = +1) / P(r = −1)
    iterations: Integers  # (runs,)
    converged: np.ndarray  # (runs,)


class _Workspace(NamedTuple):
    """Room for one instance. Arrays by slot are flat, and end in some padding."""

    by_slot: Floats  # rows for K, w, x and the last sweep's x, and for the staged w if any
    sources: Indices  # by slot i → j: where w_j→i is read
    scratch: Floats  # (2 × width, WIDTH): partial products in `_multiply_others`


def padded_bp(slots: Slots, assumed: Couplings, max_sweeps: int, tolerance: float) -> Marginals:
    """Sweep in parallel from h = 0, until no h moves by as much as `tolerance`."""
    runs, width, n = slots.reverse.shape
    found = Marginals(np.empty((runs, n)), np.zeros(runs, int), np.zeros(runs, bool))
    size = width * n
    length = -(-size // _PADDING) * _PADDING + WIDTH  # The last vector may run past the end.
    is_large = size >= LARGE
    by_slot = aligned((4 + is_large, length), make=np.empty)
    by_slot[:, size:] = 1
    workspace = _Workspace(by_slot, np.zeros(length, np.uint32), aligned((2 * width, WIDTH)))
    staging = np.empty(size, np.uint32) if is_large else None
    reverse, ratings = slots.reverse.reshape(runs, -1), slots.ratings.reshape(runs, -1)
    _iterate(
        reverse, ratings, sweep_rule(assumed, max_sweeps, tolerance), workspace, staging, found
    )
    return found


@bare_kernel
def _iterate(
    reverse: Indices,
    ratings: Signs,
    rule: SweepRule,
    workspace: _Workspace,
    staging: Indices | None,
    found: Marginals,
) -> None:
    """Appendix A on each instance in turn. `reverse` and `ratings` are (runs, width × n).

    `staging` is room for the first of the two permutations of a large graph. Where it is None,
    numba compiles the kernel without those branches.
    """
    bond, prior, max_sweeps, band = rule
    by_slot, sources, scratch = workspace
    odds, iterations, converged = found
    size, n, width = reverse.shape[1], odds.shape[1], len(scratch) // 2
    bonds, bias, cavity, previous = by_slot[0], by_slot[1], by_slot[2], by_slot[3]
    arrived = bias if staging is None else by_slot[4]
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

        moving, sweeps = np.int64(0), 0  # `moving` is a slot that has not converged, or −1.
        while moving >= 0 and sweeps < max_sweeps:
            cavity, previous = previous, cavity
            if staging is not None:
                stage(bias, staging, arrived)
            if width == 3:
                _multiply_other_two(arrived, sources, n, prior, cavity)
            else:
                _multiply_others(arrived, sources, n, width, prior, cavity, scratch)
            store(cavity, size, one)  # Erase what the last vector wrote past the end.
            _pass_through_bonds(cavity, bonds, bias)
            moving, sweeps = _find_moving(cavity, previous, bonds, band, moving), sweeps + 1
        iterations[run], converged[run] = sweeps, moving < 0

        for i in range(n):  # eq. 13
            product = prior
            for slot in range(i, size, n):
                product *= bias[reverse[run, slot]]
            odds[run, i] = product


@inlined
def _pass_through_bonds(cavity: Floats, bonds: Floats, bias: Floats) -> None:
    """Set w = (K x + 1) / (x + K) in every slot.

    Division is the bottleneck, so two slots share one: 1/a = b/(ab) and 1/b = a/(ab).
    """
    half = (len(bias) - WIDTH) // 2
    for a in range(0, half, WIDTH):
        b = a + half
        x, y = min(window(cavity, a), SATURATED_ODDS), min(window(cavity, b), SATURATED_ODDS)
        bond_x, bond_y = window(bonds, a), window(bonds, b)
        below_x, below_y = x + bond_x, y + bond_y
        inverse = 1 / (below_x * below_y)
        store(bias, a, (bond_x * x + 1) * below_y * inverse)
        store(bias, b, (bond_y * y + 1) * below_x * inverse)


@inlined
def _multiply_other_two(
    bias: Floats, sources: Indices, n: int, prior: float, cavity: Floats
) -> None:
    """For width 3, set each x to the prior times the w that arrive at the node's other two slots.

    Unless WIDTH divides n, the last vector of nodes writes past node n − 1, into the next slots of
    the first nodes. So it is done first, and those nodes then overwrite the damage.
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
    """Like `_multiply_other_two`, for a width that is a multiple of 4.

    A node's slots come in groups of four. Each x is the product of the other three w of its group
    and of all w of the other groups. The first group's products include the prior.
    """
    i, groups = (n - 1) & -WIDTH, width >> 2
    for following in range(0, n, WIDTH):
        if groups == 1:  # One or two groups fit in registers, and need no scratch.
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
    """Return the four products that each leave out one w of a group, and the product of all.

    All five include `factor`. The group's slots are i, i + n, i + 2n and i + 3n.
    """
    a, b = take(bias, sources, i), take(bias, sources, i + n)
    c, d = take(bias, sources, i + 2 * n), take(bias, sources, i + 3 * n)
    ab, cd = factor * a * b, c * d
    rest = factor * cd
    return (b * rest, a * rest, ab * d, ab * c), ab * cd


@inlined
def _find_moving(new: Floats, old: Floats, bonds: Floats, band: float, slot: int) -> int:
    """The start of a vector in which some x changed by a factor of `band`, or −1 if none did.

    This replaces Appendix A's maximum over all messages. The search begins at `slot`, which was
    moving in the last sweep and usually still is. Empty slots, where K = 1, do not count.
    """
    for _ in range(0, len(new), WIDTH):
        x, y, is_used = window(new, slot), window(old, slot), window(bonds, slot) != 1
        if anywhere(is_used & (max(x, y) >= band * min(x, y))):
            return slot
        slot = slot + WIDTH if slot + WIDTH < len(new) else 0
    return -1
