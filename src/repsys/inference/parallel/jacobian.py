"""The spectral radius R of the Jacobian of one BP sweep (section 5).

A change of h_k→i moves each h_i→j, j ≠ k, by ∂u/∂h times as much. The leading eigenvalues of
that map crowd on a circle, so the power method's ratios never settle. But ln‖𝕁ᵏv‖ still grows
with the slope ln R, which is what we fit. The matrix is never formed.
"""

import math

import numpy as np

from repsys.arrays import Floats, Indices
from repsys.inference.parallel.slots import Slots
from repsys.jit import kernel
from repsys.model.assumptions import Couplings
from repsys.model.randomness import uniform

_STRIDE = 20  # steps between two readings of the norm
_SKIPPED, _FITTED = 10, 10  # readings: the fit is over k = 200 … 400


def bias_slopes(slots: Slots, cavity: Floats, assumed: Couplings) -> Floats:
    """∂u_i→j/∂h_i→j = sinh 2βJ / (cosh 2βJ + cosh 2βh), at x = exp(2βh)."""
    sinh, cosh = math.sinh(2 * assumed.beta), math.cosh(2 * assumed.beta)
    return slots.ratings * (2 * sinh / (2 * cosh + cavity + 1 / cavity))


def spectral_radii(slots: Slots, cavity: Floats, assumed: Couplings) -> Floats:
    """R for each run, at the messages `cavity`."""
    log_growth = _log_growth(slots.reverse, bias_slopes(slots, cavity, assumed))[:, _SKIPPED:]
    # The least-squares slope of a cumulative sum is this weighted mean of its terms.
    k = np.arange(1, _FITTED + 1)
    weights = k * (_FITTED + 1 - k)
    return np.exp((log_growth * weights).sum(axis=1) / (weights.sum() * _STRIDE))


@kernel
def _log_growth(reverse: Indices, slopes: Floats) -> Floats:
    """ln of the factor by which each stride stretches a vector; −∞ once that has died out."""
    runs, width, n = reverse.shape
    log_growth = np.full((runs, _SKIPPED + _FITTED), -np.inf)
    change, previous, total = np.empty(width * n), np.empty(width * n), np.empty(n)
    for run in range(runs):
        sources, slope = reverse[run], slopes[run]
        for slot in range(change.size):
            change[slot] = uniform(np.uint64(0), slot) - 0.5
        for reading in range(log_growth.shape[1]):
            for _ in range(_STRIDE):
                change, previous = previous, change
                if width == 3:
                    _step_width_three(previous, sources, slope, change)
                else:
                    _step(previous, sources, slope, change, total)
            norm = _normalise(change)
            if norm == 0:
                break
            log_growth[run, reading] = np.log(norm)
    return log_growth


@kernel
def _step(previous: Floats, reverse: Indices, slope: Floats, change: Floats, total: Floats) -> None:
    """δu_i→j = (∂u/∂h) Σ_{k ∈ ∂i∖j} δu_k→i."""
    width, n = reverse.shape
    new = change.reshape(width, n)
    total[:] = 0.0
    for slot in range(width):
        for i in range(n):
            new[slot, i] = previous[reverse[slot, i]]
        for i in range(n):
            total[i] += new[slot, i]
    for slot in range(width):
        for i in range(n):
            new[slot, i] = slope[slot, i] * (total[i] - new[slot, i])


@kernel
def _step_width_three(previous: Floats, reverse: Indices, slope: Floats, change: Floats) -> None:
    """The same in one pass for width 3."""
    n = np.uint64(reverse.shape[1])
    for i in range(n):
        a, b, c = previous[reverse[0, i]], previous[reverse[1, i]], previous[reverse[2, i]]
        change[i] = slope[0, i] * (b + c)
        change[n + i] = slope[1, i] * (a + c)
        change[n + n + i] = slope[2, i] * (a + b)


@kernel
def _normalise(vector: Floats) -> float:
    """Scale to unit 1-norm and return the old norm, or 0 if it is lost to underflow."""
    norm = 0.0
    for value in vector:
        norm += abs(value)
    if norm < 1e-300:  # R < 10⁻¹⁵
        return 0.0
    scale = 1 / norm
    for slot in range(vector.size):
        vector[slot] *= scale
    return norm
