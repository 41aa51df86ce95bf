"""Appendix A's BP on instances that share a graph, one in each lane of a vector.

A message of a bundle is one vector, so fetching it from a neighbour is one load. The equations
are those of `bp`, in the same likelihood ratios x and w.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.compiled.lanes import aligned, anywhere, filled, inlined, row, store, where
from repsys.inference.convergence import convergence_band
from repsys.inference.padded.slots import Slots
from repsys.model.assumptions import Couplings
from repsys.support.arrays import Floats, Indices, Signs


class SharedGraphs(NamedTuple):
    """Arrays over lanes have them as their last axis, or no such axis if there is one lane."""

    reverse: Indices  # (graphs, width × n), as in `Slots`
    ratings: Signs  # (graphs, width × n, lanes)
    width: int

    def zeros(self, *shape: int, dtype: type = np.float64) -> np.ndarray:
        """An array of this shape, over lanes."""
        return aligned((*shape, *self.ratings.shape[2:]), dtype)


class Messages(NamedTuple):
    """Each instance's state after its last sweep, converged or not."""

    cavity: Floats  # (graphs, width × n, lanes): x_i→j
    iterations: Floats  # (graphs, lanes)
    converged: Floats  # (graphs, lanes): 1 or 0


def share_graphs(slots: Slots, lanes: int) -> SharedGraphs:
    """Of instances of which each `lanes` in a row share a graph. `lanes` is WIDTH or 1."""
    reverse = slots.reverse[::lanes].reshape(-1, slots.reverse[0].size)
    ratings = slots.ratings.reshape(len(reverse), lanes, -1).transpose(0, 2, 1)
    ratings = ratings[..., 0] if lanes == 1 else ratings
    return SharedGraphs(np.ascontiguousarray(reverse), np.ascontiguousarray(ratings), slots.width)


def shared_graph_bp(
    shared: SharedGraphs, assumed: Couplings, max_sweeps: int, tolerance: float
) -> Messages:
    """Sweep in parallel from h = 0, until no h of an instance moves by as much as `tolerance`."""
    graphs, slots = shared.reverse.shape
    messages = Messages(shared.zeros(graphs, slots), shared.zeros(graphs), shared.zeros(graphs))
    bond, prior = math.exp(2 * assumed.beta), math.exp(2 * assumed.field)
    band = convergence_band(assumed.beta, tolerance)
    workspace, scratch = shared.zeros(3, slots), shared.zeros(shared.width)
    _propagate(*shared, bond, prior, max_sweeps, band, workspace, scratch, *messages)
    return messages


@bare_kernel
def _propagate(
    reverse: Indices,
    ratings: Signs,
    width: int,
    bond: float,
    prior: float,
    max_sweeps: int,
    band: float,
    workspace: Floats,
    scratch: Floats,
    cavity: Floats,
    iterations: Floats,
    converged: Floats,
) -> None:
    bonds, new, old = workspace[0], workspace[1], workspace[2]
    one = filled(row(bonds, 0), 1)
    for graph in range(len(reverse)):
        signs, last = ratings[graph], cavity[graph]
        for slot in range(len(bonds)):
            sign = row(signs, slot)
            store(bonds, slot, where(sign > 0, bond, where(sign < 0, 1 / bond, one)))
            store(new, slot, one)
        running, sweeps, witness = one > 0, filled(one, 0), 0
        for sweep in range(max_sweeps):
            new, old = old, new
            if width == 3 and prior < 1e40:  # then x³ is finite
                _sweep_width_three(old, reverse[graph], bonds, prior, new)
            else:
                _sweep(old, reverse[graph], bonds, prior, new, scratch)
            sweeps = where(running, sweeps + 1, sweeps)
            calm, witness = _find_calm(new, old, bonds, band, running, witness)
            stopping = running if sweep + 1 == max_sweeps else calm
            if anywhere(stopping):
                for slot in range(len(last)):
                    store(last, slot, where(stopping, row(new, slot), row(last, slot)))
            running ^= calm
            if not anywhere(running):
                break
        store(iterations, graph, sweeps)
        store(converged, graph, where(running, 0, one))


@inlined
def _bias(x: Any, bond: Any) -> Any:
    """The numerator and the denominator of w."""
    return bond * x + 1, x + bond


@inlined
def _sweep_width_three(
    old: Floats, reverse: Indices, bonds: Floats, prior: float, new: Floats
) -> None:
    """Division is the bottleneck, so the three slots of a node share one."""
    n = np.uint64(len(reverse) // 3)
    for i in range(n):
        j, k = i + n, i + n + n
        a, below_a = _bias(row(old, reverse[i]), row(bonds, i))
        b, below_b = _bias(row(old, reverse[j]), row(bonds, j))
        c, below_c = _bias(row(old, reverse[k]), row(bonds, k))
        inverse = prior / (below_a * below_b * below_c)
        store(new, i, b * below_a * (c * inverse))
        store(new, j, a * below_b * (c * inverse))
        store(new, k, a * b * (below_c * inverse))


@inlined
def _sweep(
    old: Floats, reverse: Indices, bonds: Floats, prior: float, new: Floats, biases: Floats
) -> None:
    """Each slot gets the product of the w before it, and then of those after it."""
    width = len(biases)
    n = len(reverse) // width
    for node in range(n):
        product = filled(row(old, 0), prior)
        for k in range(width):
            slot = np.uint64(k * n + node)
            x = min(row(old, reverse[slot]), 1e100)  # w has long saturated
            top, bottom = _bias(x, row(bonds, slot))
            store(new, slot, product)
            store(biases, k, top / bottom)
            product *= top / bottom
        product = filled(product, 1)
        for k in range(width - 1, -1, -1):
            store(new, k * n + node, row(new, k * n + node) * product)
            product *= row(biases, k)


@inlined
def _find_calm(new: Floats, old: Floats, bonds: Floats, band: float, calm: Any, slot: int) -> Any:
    """The lanes of `calm` in which no x changed by a factor of `band`, and the last slot seen.

    The search begins where the last sweep's ended, and usually ends near there.
    """
    for _ in range(len(new)):
        x, y = row(new, slot), row(old, slot)
        calm &= (max(x, y) < band * min(x, y)) | (row(bonds, slot) == 1)  # or the slot is empty
        if not anywhere(calm):
            break
        slot = slot + 1 if slot + 1 < len(new) else 0
    return calm, slot
