"""The spectral radius R of the Jacobian 𝕁 of one BP sweep (section 5).

This estimates `spectral_radius` of the_paper.py, the largest |eigenvalue| of eq. 26. It looks
different because:

- The matrix is never formed. We apply it to a vector v of small changes δu, again and again:
  δu_i→j = (∂u/∂h) Σ_{k ∈ ∂i∖j} δu_k→i. This map has the same eigenvalues as that of the δh.
- The leading eigenvalues crowd on a circle, so the power method's ratios never settle. But
  ln‖𝕁ᵏv‖ still grows with the slope ln R, which we fit by least squares.
- Each lane of a vector is one instance, as in `shared_graph`, in float32 where that suffices.
- v is updated in place, which keeps it in the first-level cache. A node overwrites the changes
  that it receives with those that it sends. So from step to step, δu_i→j lies in turn in a slot
  of j and in a slot of i.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.compiled.lanes import anywhere, filled, inlined, row, store, where
from repsys.inference.padded.shared_graph import SharedGraphs
from repsys.model.assumptions import Couplings
from repsys.model.randomness import uniform
from repsys.support.arrays import Floats, Indices, Integers, Signs

_STRIDE = 20  # steps between two readings of the norm
_SKIPPED, _FITTED = 10, 10  # numbers of readings, so the fit is over the steps k = 200 … 400
_TOTAL_WEIGHT = sum(k * (_FITTED + 1 - k) for k in range(1, _FITTED + 1))

# A smaller R is reported as 0. It only reflects the finite couplings that stand for infinite ones.
_NEGLIGIBLE = 1e-15


class _Precision(NamedTuple):
    """How v is kept within the range of one type of float."""

    start: float  # the norm of v at the start of each stride
    least: float  # If the norm falls below this within a stride, v has lost entries to underflow.
    is_final: bool  # There is no wider type in which to try again.


_PRECISIONS = {
    np.float32: _Precision(start=2.0**110, least=2.0**-50, is_final=False),
    np.float64: _Precision(start=2.0**900, least=2.0**-100, is_final=True),
}


class _Workspace(NamedTuple):
    """Room for one graph. The first three arrays have an axis of lanes."""

    slopes: np.ndarray  # by slot: ∂u/∂h, rescaled
    change: np.ndarray  # v, by slot, padded with zeros to a multiple of 4
    scratch: np.ndarray  # one node's partial sums
    flat_slopes: np.ndarray  # a 1-D view of `slopes`
    flat_change: np.ndarray  # a 1-D view of `change`
    own: Indices  # by slot: its own index


def spectral_radii(shared: SharedGraphs, cavity: Floats, assumed: Couplings) -> Floats:
    """R, of shape (graphs, lanes), at the messages x that `shared_graph_bp` left in `cavity`.

    A graph on which float32 underflows is done again in float64.
    """
    graphs, slots = shared.reverse.shape
    radii = shared.zeros(graphs)
    for dtype, precision in _PRECISIONS.items():
        unsolved = np.flatnonzero((radii == 0).reshape(graphs, -1).any(axis=1))
        if unsolved.size:
            lengths = (slots, slots + -slots % 4, shared.width)
            slopes, change, scratch = (shared.zeros(length, dtype=dtype) for length in lengths)
            own = np.arange(slots, dtype=np.uint32)
            workspace = _Workspace(slopes, change, scratch, slopes.ravel(), change.ravel(), own)
            _fit_growth(shared, cavity, assumed.beta, unsolved, precision, workspace, radii)
    return np.where(radii < _NEGLIGIBLE, 0.0, radii)


@bare_kernel
def _fit_growth(
    shared: SharedGraphs,
    cavity: Floats,
    beta: float,
    graphs: Integers,
    precision: _Precision,
    workspace: _Workspace,
    radii: Floats,
) -> None:
    """Fill in `radii` for the listed graphs, from the growth of a random vector.

    A lane whose vector dies out gets R = 0. Unless the precision is final, so do all other lanes
    of its graph, which the caller will do again.
    """
    reverse, ratings = shared.reverse, shared.ratings
    start, least, is_final = precision
    slopes, change, scratch, flat_slopes, flat_change, own = workspace
    for graph in graphs:
        places = reverse[graph]
        scale = _scale_slopes(ratings[graph], cavity[graph], beta, len(scratch), slopes)
        for slot in range(len(slopes)):
            store(
                change, slot, filled(scale, (uniform(np.uint64(0), slot) - 0.5) * start / len(own))
            )
        log_radius = filled(scale, 0)
        for reading in range(1 - _SKIPPED, _FITTED + 1):
            for _ in range(_STRIDE // 2):
                if len(scratch) == 3:
                    _step_in_own_slots(flat_change, flat_slopes)
                    _step_width_three(change, places, slopes)
                else:
                    _step(change, own, slopes, scratch)
                    _step(change, places, slopes, scratch)
            growth = filled(scale, _normalise(change, start, least)) / start
            if not is_final and anywhere(growth == 0):
                scale = filled(scale, 0)
                break
            # The least-squares slope of ln‖v‖ is this weighted mean of its increments.
            if reading > 0:
                log_radius += reading * (_FITTED + 1 - reading) / _TOTAL_WEIGHT * math.log(growth)
        store(radii, graph, scale * math.exp(log_radius / _STRIDE))


@inlined
def _scale_slopes(
    ratings: Signs, cavity: Floats, beta: float, width: int, slopes: np.ndarray
) -> Any:
    """Set `slopes` to ∂u/∂h = sinh 2βJ / (cosh 2βJ + cosh 2βh) divided by a scale, and return it.

    The scale makes the largest slope 1 / (width − 1). Then no step can lengthen v, so v can start
    near the largest float and use the whole range below it.
    """
    zero, cosh = filled(row(cavity, 0), 0), math.cosh(2 * beta)
    least = zero + 1e300  # becomes the smallest x + 1/x = 2 cosh 2βh of any edge
    for slot in range(len(slopes)):
        x, sign = row(cavity, slot), row(ratings, slot)
        least = where(sign == 0, least, min(x + 1 / x, least))
    largest = (2 * cosh + least) / (width - 1)
    for slot in range(len(slopes)):
        x, sign = row(cavity, slot), row(ratings, slot)
        slope = largest / (2 * cosh + x + 1 / x)
        store(slopes, slot, where(sign > 0, slope, where(sign < 0, 0 - slope, zero)))
    return 2 * abs(math.sinh(2 * beta)) / largest


@inlined
def _step_width_three(change: np.ndarray, places: Indices, slopes: np.ndarray) -> None:
    """Apply 𝕁 at width 3. Each slot reads and overwrites change[places[slot]]."""
    n = np.uint64(len(places) // 3)
    for node in range(n):
        i, j, k = places[node], places[node + n], places[node + n + n]
        a, b, c = row(change, i), row(change, j), row(change, k)
        store(change, i, row(slopes, node) * (b + c))
        store(change, j, row(slopes, node + n) * (a + c))
        store(change, k, row(slopes, node + n + n) * (a + b))


@inlined
def _step_in_own_slots(change: np.ndarray, slopes: np.ndarray) -> None:
    """Apply 𝕁 at width 3, where each slot reads and overwrites its own entry.

    The arrays are flat, so the loop vectorises even if there is only one lane.
    """
    n = np.uint64(len(slopes) // 3)
    for i in range(n):
        j, k = i + n, i + n + n
        a, b, c = change[i], change[j], change[k]
        change[i], change[j], change[k] = (
            slopes[i] * (b + c),
            slopes[j] * (a + c),
            slopes[k] * (a + b),
        )


@inlined
def _step(change: np.ndarray, places: Indices, slopes: np.ndarray, before: np.ndarray) -> None:
    """Like `_step_width_three`, for any width.

    It adds the changes before a slot to those after it. Subtracting the slot's own change from
    the node's total would be shorter, but would round badly.
    """
    width = len(before)
    n = len(places) // width
    for node in range(n):
        partial = after = filled(row(change, 0), 0)
        for k in range(width):
            store(before, k, partial)
            partial += row(change, places[np.uint64(k * n + node)])
        for k in range(width - 1, -1, -1):
            slot = np.uint64(k * n + node)
            received = row(change, places[slot])
            store(change, places[slot], row(slopes, slot) * (row(before, k) + after))
            after += received


@inlined
def _normalise(change: np.ndarray, start: float, least: float) -> Any:
    """Scale each lane to the 1-norm `start`. Returns the norm it had, or 0 if below `least`."""
    norm = filled(row(change, 0), 0)
    # Each addition to `norm` must wait for the last one, so we add four slots at a time.
    for slot in range(0, len(change), 4):
        a, b = abs(row(change, slot)), abs(row(change, slot + 1))
        norm += (a + b) + (abs(row(change, slot + 2)) + abs(row(change, slot + 3)))
    # The factor start / norm could overflow, so we multiply twice by its square root.
    root = where(norm > least, math.sqrt(start) / math.sqrt(norm), 0)
    for slot in range(len(change)):
        store(change, slot, row(change, slot) * root * root)
    return where(norm > least, norm, 0)
