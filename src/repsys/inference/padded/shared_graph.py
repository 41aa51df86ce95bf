"""Appendix A's belief propagation, on instances that share a graph and differ in their ratings.

This computes `belief_propagation` of the_paper.py (eq. 12), and keeps the messages, at which
`jacobian` is evaluated. It looks different because:

- messages are the odds x = exp(2βh) and w = exp(2βu) of `repsys.inference.odds`, in the padded
  arrays of `slots`;
- each lane of a vector (`lanes`) is one instance, so one load fetches a neighbour's message for
  all of them;
- all lanes sweep until the slowest has converged, so each lane's messages are copied out at the
  sweep at which it would have stopped.
"""

from typing import Any, NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.compiled.lanes import aligned, anywhere, filled, inlined, row, store, where
from repsys.inference.odds import SATURATED_ODDS, SweepRule, sweep_rule
from repsys.inference.padded.slots import Slots
from repsys.model.assumptions import Couplings
from repsys.support.arrays import Floats, Indices, Signs

_LARGEST_UNCAPPED_PRIOR = 1e40  # Below it, a product of three x at width 3 cannot overflow.


class SharedGraphs(NamedTuple):
    """Graphs that each carry several instances, one in each lane.

    The lanes are the last axis of an array. With only one lane, that axis is left out.
    """

    reverse: Indices  # (graphs, width × n), as in `Slots`
    ratings: Signs  # (graphs, width × n, lanes)
    width: int

    def zeros(self, *shape: int, dtype: type = np.float64) -> np.ndarray:
        """Zeros of this shape, with the axis of lanes added."""
        return aligned((*shape, *self.ratings.shape[2:]), dtype)


class LastSweep(NamedTuple):
    """Each instance's messages after its last sweep, whether or not it has converged."""

    cavity: Floats  # (graphs, width × n, lanes): x_i→j
    iterations: Floats  # (graphs, lanes)
    converged: Floats  # (graphs, lanes): 1 or 0


def share_graphs(slots: Slots, lanes: int) -> SharedGraphs:
    """Regroup a batch in which each graph occurs `lanes` times in a row: WIDTH times, or once."""
    reverse = slots.reverse[::lanes].reshape(-1, slots.reverse[0].size)
    ratings = slots.ratings.reshape(len(reverse), lanes, -1).transpose(0, 2, 1)
    ratings = ratings[..., 0] if lanes == 1 else ratings
    return SharedGraphs(np.ascontiguousarray(reverse), np.ascontiguousarray(ratings), slots.width)


def shared_graph_bp(
    shared: SharedGraphs, assumed: Couplings, max_sweeps: int, tolerance: float
) -> LastSweep:
    """Sweep in parallel from h = 0, until no h of an instance moves by as much as `tolerance`."""
    graphs, slots = shared.reverse.shape
    found = LastSweep(shared.zeros(graphs, slots), shared.zeros(graphs), shared.zeros(graphs))
    rule = sweep_rule(assumed, max_sweeps, tolerance)
    _iterate(shared, rule, shared.zeros(3, slots), shared.zeros(shared.width), found)
    return found


@bare_kernel
def _iterate(
    shared: SharedGraphs, rule: SweepRule, workspace: Floats, scratch: Floats, found: LastSweep
) -> None:
    """Appendix A on each graph in turn.

    `workspace` is room for one graph's K and two sweeps' x, and `scratch` for one node's w.
    """
    reverse, ratings, width = shared
    bond, prior, max_sweeps, band = rule
    cavity, iterations, converged = found
    bonds, new, old = workspace[0], workspace[1], workspace[2]
    one = filled(row(bonds, 0), 1)
    for graph in range(len(reverse)):
        signs, last = ratings[graph], cavity[graph]
        for slot in range(len(bonds)):
            sign = row(signs, slot)
            store(bonds, slot, where(sign > 0, bond, where(sign < 0, 1 / bond, one)))
            store(new, slot, one)
        running, sweeps, last_seen = one > 0, filled(one, 0), 0
        for sweep in range(max_sweeps):
            new, old = old, new
            if width == 3 and prior < _LARGEST_UNCAPPED_PRIOR:
                _sweep_width_three(old, reverse[graph], bonds, prior, new)
            else:
                _sweep(old, reverse[graph], bonds, prior, new, scratch)
            sweeps = where(running, sweeps + 1, sweeps)
            settled, last_seen = _find_settled(new, old, bonds, band, running, last_seen)
            stopping = running if sweep + 1 == max_sweeps else settled
            if anywhere(stopping):
                for slot in range(len(last)):
                    store(last, slot, where(stopping, row(new, slot), row(last, slot)))
            running ^= settled
            if not anywhere(running):
                break
        store(iterations, graph, sweeps)
        store(converged, graph, where(running, 0, one))


@inlined
def _bias(x: Any, bond: Any) -> Any:
    """The numerator and the denominator of w = (K x + 1) / (x + K)."""
    return bond * x + 1, x + bond


@inlined
def _sweep_width_three(
    old: Floats, reverse: Indices, bonds: Floats, prior: float, new: Floats
) -> None:
    """One sweep at width 3. Division is the bottleneck, so a node's three slots share one."""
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
    """One sweep at any width.

    A pass forwards gives each slot the product of the prior and the w of the node's earlier slots.
    A pass backwards multiplies in those of its later slots.
    """
    width = len(biases)
    n = len(reverse) // width
    for node in range(n):
        product = filled(row(old, 0), prior)
        for k in range(width):
            slot = np.uint64(k * n + node)
            x = min(row(old, reverse[slot]), SATURATED_ODDS)
            top, bottom = _bias(x, row(bonds, slot))
            store(new, slot, product)
            store(biases, k, top / bottom)
            product *= top / bottom
        product = filled(product, 1)
        for k in range(width - 1, -1, -1):
            store(new, k * n + node, row(new, k * n + node) * product)
            product *= row(biases, k)


@inlined
def _find_settled(
    new: Floats, old: Floats, bonds: Floats, band: float, running: Any, slot: int
) -> Any:
    """Return the running lanes in which no x changed by a factor of `band`, and where we stopped.

    The search stops once every running lane has shown such a change. It begins at `slot`, where
    the last sweep's stopped, so it is usually short. Empty slots, where K = 1, do not count.
    """
    settled = running
    for _ in range(len(new)):
        x, y = row(new, slot), row(old, slot)
        settled &= (max(x, y) < band * min(x, y)) | (row(bonds, slot) == 1)
        if not anywhere(settled):
            break
        slot = slot + 1 if slot + 1 < len(new) else 0
    return settled, slot
