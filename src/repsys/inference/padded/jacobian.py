"""The spectral radius R of the Jacobian of one BP sweep (section 5).

A change of h_k→i moves each h_i→j, j ≠ k, by ∂u/∂h times as much. The leading eigenvalues of
that map crowd on a circle, so the power method's ratios never settle. But ln‖𝕁ᵏv‖ still grows
with the slope ln R, which is what we fit. The matrix is never formed.

The vector is updated in place, which keeps it in the first-level cache: a node overwrites the
changes that it receives with those that it sends. So they lie in turn at the receiver's slot and
at the sender's.
"""

import math
from typing import Any

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.compiled.lanes import anywhere, filled, inlined, row, store, where
from repsys.inference.padded.shared_graph import SharedGraphs
from repsys.model.assumptions import Couplings
from repsys.model.randomness import uniform
from repsys.support.arrays import Floats, Indices, Integers, Signs

_STRIDE = 20  # steps between two readings of the norm
_SKIPPED, _FITTED = 10, 10  # readings: the fit is over k = 200 … 400
_NEGLIGIBLE = 1e-15  # a smaller R only reflects the finite couplings that stand for infinite ones
_WEIGHTS = sum(k * (_FITTED + 1 - k) for k in range(1, _FITTED + 1))

# The norm at the start of a stride, and the least at its end that has lost nothing to underflow.
_NORMS = {np.float32: (2.0**110, 2.0**-50), np.float64: (2.0**900, 2.0**-100)}


def spectral_radii(shared: SharedGraphs, cavity: Floats, assumed: Couplings) -> Floats:
    """R at the messages `cavity`, over graphs and lanes. Where float32 underflows, in float64."""
    graphs, slots = shared.reverse.shape
    radii = shared.zeros(graphs)
    for dtype, norms in _NORMS.items():
        unsolved = np.flatnonzero((radii == 0).reshape(graphs, -1).any(axis=1))
        if unsolved.size:
            lengths = (slots, slots + -slots % 4, shared.width)
            vectors = tuple(shared.zeros(length, dtype=dtype) for length in lengths)
            problem = shared.reverse, shared.ratings, cavity, assumed.beta
            flat, own = (vectors[0].ravel(), vectors[1].ravel()), np.arange(slots, dtype=np.uint32)
            _radii(*problem, unsolved, *norms, dtype is np.float64, vectors, flat, own, radii)
    return np.where(radii < _NEGLIGIBLE, 0.0, radii)


@bare_kernel
def _radii(
    reverse: Indices,
    ratings: Signs,
    cavity: Floats,
    beta: float,
    graphs: Integers,
    start: float,
    least: float,
    persist: bool,
    vectors: tuple[np.ndarray, ...],
    flat: tuple[np.ndarray, ...],
    own: Indices,
    radii: Floats,
) -> None:
    """R is 0 in a lane whose vector dies out and, unless we `persist`, in its whole bundle."""
    (slopes, change, scratch), (flat_slopes, flat_change) = vectors, flat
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
                    _step_at_home(flat_change, flat_slopes)
                    _step_width_three(change, places, slopes)
                else:
                    _step(change, own, slopes, scratch)
                    _step(change, places, slopes, scratch)
            growth = filled(scale, _normalise(change, start, least)) / start
            if not persist and anywhere(growth == 0):
                scale = filled(scale, 0)
                break
            if reading > 0:  # the least-squares slope of a cumulative sum is a mean of its terms
                log_radius += reading * (_FITTED + 1 - reading) / _WEIGHTS * math.log(growth)
        store(radii, graph, scale * math.exp(log_radius / _STRIDE))


@inlined
def _scale_slopes(
    ratings: Signs, cavity: Floats, beta: float, width: int, slopes: np.ndarray
) -> Any:
    """∂u/∂h = sinh 2βJ / (cosh 2βJ + cosh 2βh), over a scale at which no step lengthens a vector.

    Returns the scale.
    """
    zero, cosh = filled(row(cavity, 0), 0), math.cosh(2 * beta)
    least = zero + 1e300  # of x + 1/x = 2 cosh 2βh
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
    """δu_i→j = (∂u/∂h) Σ_{k ∈ ∂i∖j} δu_k→i."""
    n = np.uint64(len(places) // 3)
    for node in range(n):
        i, j, k = places[node], places[node + n], places[node + n + n]
        a, b, c = row(change, i), row(change, j), row(change, k)
        store(change, i, row(slopes, node) * (b + c))
        store(change, j, row(slopes, node + n) * (a + c))
        store(change, k, row(slopes, node + n + n) * (a + b))


@inlined
def _step_at_home(change: np.ndarray, slopes: np.ndarray) -> None:
    """The same where each slot is its own place. Flat, so it vectorises even with one lane."""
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
    """The same for any width. Taking a slot's own change off the total would round badly."""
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
    for slot in range(0, len(change), 4):  # in fours, as each addition to `norm` awaits the last
        a, b = abs(row(change, slot)), abs(row(change, slot + 1))
        norm += (a + b) + (abs(row(change, slot + 2)) + abs(row(change, slot + 3)))
    root = where(norm > least, math.sqrt(start) / math.sqrt(norm), 0)  # its square would overflow
    for slot in range(len(change)):
        store(change, slot, row(change, slot) * root * root)
    return where(norm > least, norm, 0)
