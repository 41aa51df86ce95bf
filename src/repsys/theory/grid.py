"""One step of density evolution, as linear algebra.

This is one pass of the loop in `population_dynamics` of the_paper.py (eq. 27), applied to the
histograms P and V of `density`. They live on 2·bins + 1 values of βu, from −β to β.

1. The distribution of a sum of biases is a convolution, which we do by FFT.
2. Adding the field and crossing a bond turns each sum into a new bias. Its mass is split between
   the two nearest points of the grid. This map is the same at every step, so it is a sparse matrix.
3. Two bonds that differ only in the sign of the bias, such as ξ = ±1, share their rows of that
   matrix. The result for one is the other's mirror image.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy import fft
from scipy import sparse
from scipy.fft import next_fast_len
from scipy.special import expit

from repsys.support.arrays import Floats
from repsys.theory.bonds import SIGNS
from repsys.theory.equation import CavityEquation, Inputs, Node

# The FFT's rounding errors leave a little mass everywhere, so we erase whatever is below this share
# of the largest. At fields that never occur, it would outlast a perturbation that decays quickly.
_FFT_ROUNDING = 1e-15


class _Crossing(NamedTuple):
    """A sender's r and a bond's ln ψ, which together turn a sum of biases into a new bias."""

    reputation: int
    log_weights: tuple[float, ...]


class Grid:
    """The cavity equation on a grid. A *group* is the senders that have the same sum of biases."""

    def __init__(self, equation: CavityEquation, bins: int) -> None:
        self.equation, self.bins = equation, bins
        most = max(1, *(sender.most for sender in equation.senders))
        self.length = next_fast_len(2 * bins * most + 1, real=True)
        groups = _crossings(equation)
        self.sums = [(node_type, _Sum(inputs, bins, self.length)) for node_type, inputs in groups]
        self.chances = np.stack([it for group in groups.values() for it in group.values()], axis=-1)
        self.transfer = self._transfer([list(group) for group in groups.values()])
        self._padded = np.zeros((2, len(equation.shares), self.length))
        self._spectra = np.empty((2, len(groups), self.length // 2 + 1), complex)

    def step(self, state: Floats) -> Floats:
        """The next P and V, stacked in the shape (2, types, 2·bins + 1). Only P is normalised."""
        points = state.shape[2]
        self._padded[..., :points] = state
        p, v = fft.rfft(self._padded)
        for group, (node_type, add_up) in enumerate(self.sums):
            self._spectra[0, group], self._spectra[1, group] = add_up(p[node_type], v[node_type])
        sums = fft.irfft(self._spectra, self.length)
        sums *= sums > _FFT_ROUNDING * sums.max(axis=2, keepdims=True)
        crossed = self.transfer @ sums.ravel()
        # The axes are m: mirrored or not, t: receiver's type, c: crossing, s: P or V, p: point.
        direct, mirrored = np.einsum("mtc,scp->mstp", self.chances, crossed.reshape(2, -1, points))
        state = direct + mirrored[..., ::-1]
        state[0] /= state[0].sum(axis=1, keepdims=True)
        if self.equation.knows_links and 0 < self.equation.planted.q < 1:
            return self._allow_for_absent_edges(state)
        return state

    def _allow_for_absent_edges(self, state: Floats) -> Floats:
        """Shift all biases alike, towards a mean belief of q. Type 0 is the reliable.

        This does the work of the factor for absent edges in `inference.general.block_model`. The
        shift is zero at the solution. But where the signal is weak, the iteration would leave that
        solution without it, for one in which all nodes are given the same reputation.
        """
        equation, points = self.equation, state.shape[2]
        log_odds = 2 * (equation.field + np.outer(SIGNS, self._fields(1, reputation=0)))
        mass = np.array(equation.shares)[:, None] * state[0]
        good, bad = ((mass * expit(sign * log_odds)).sum() for sign in SIGNS)
        shift = (equation.field - np.log(good / bad) / 2) * self.bins / equation.beta
        shifted = np.zeros_like(state)
        # In the gauge, a bias of the unreliable moves the other way.
        for row, r in enumerate(SIGNS):
            position = np.clip(np.arange(points) + r * shift, 0, points - 1)
            below = np.minimum(position.astype(int), points - 2)
            for place, part in ((below, below + 1 - position), (below + 1, position - below)):
                np.add.at(shifted[:, row].T, place, (state[:, row] * part).T)
        return shifted

    def read(self, density: Floats) -> dict[str, float]:
        """The error, ⟨m⟩ and ⟨m²⟩ over the effective field ĥ (eq. 20), given P."""
        spacing = abs(self.equation.beta) / self.bins
        totals = np.zeros(3)
        for node in self.equation.nodes:
            fields, mass = self.effective_fields(node, density)
            # A point stands for a whole bin, of which this share lies at negative fields.
            wrong = np.clip(0.5 - fields / spacing, 0, 1)
            m = np.tanh(fields)
            totals += (mass * np.stack([wrong, m, m * m])).sum(axis=1)
        return dict(zip(("error", "magnetization", "overlap"), totals.tolist(), strict=True))

    def effective_fields(self, node: Node, density: Floats) -> tuple[Floats, Floats]:
        """The values of βĥ in the gauge, and the chance that a node is like this and has each."""
        fields = self._fields(node.most, node.reputation)
        length = next_fast_len(fields.size, real=True)
        p = fft.rfft(density[node.type], length)
        spectrum, _ = _Sum(node.inputs, self.bins, length)(p, p)
        return fields, node.probability * fft.irfft(spectrum, length)[: fields.size].clip(min=0)

    def _fields(self, inputs: int, reputation: int) -> Floats:
        """βh = βB r + Σ βu, at each value that a sum of `inputs` biases can take on the grid."""
        reach = inputs * self.bins
        total_bias = np.arange(-reach, reach + 1) * (self.equation.beta / self.bins)
        return self.equation.field * reputation + total_bias

    def _transfer(self, groups: list[list[_Crossing]]) -> sparse.csc_array:
        """The matrix that takes the histograms of the sums of biases to those of the new biases.

        Its columns run over P and V, groups, and values of the sum. Its rows run over P and V,
        crossings, and points of the grid. The entries for V are those for P times (∂u/∂h)².
        """
        points, first = 2 * self.bins + 1, 0
        rows, masses, counts = [], [], np.zeros((2, len(groups), self.length), np.int32)
        for group, crossings in enumerate(groups):
            inputs = self.sums[group][1].most
            h = np.array([self._fields(inputs, crossing.reputation) for crossing in crossings])
            bias, slope = _cross(np.array([crossing.log_weights for crossing in crossings]), h)
            position = (np.clip(bias / self.equation.beta, -1, 1) + 1) * self.bins
            below = np.minimum(position.astype(np.int32), points - 2)
            split = np.concatenate([below + 1 - position, position - below])
            below += points * (first + np.arange(len(crossings)))[:, None]
            first += len(crossings)
            rows.append(np.concatenate([below, below + 1]).T.ravel())
            masses.append([split.T.ravel(), (split * np.tile(slope**2, (2, 1))).T.ravel()])
            counts[:, group, : h.shape[1]] = len(split)
        places = np.concatenate([*rows, *(row + first * points for row in rows)])
        ends = np.cumsum(np.append(0, counts), dtype=np.int32)
        entries = np.concatenate(masses, axis=1).ravel(), places, ends
        return sparse.csc_array(entries, (2 * first * points, counts.size))


def _crossings(equation: CavityEquation) -> dict[tuple[int, Inputs], dict[_Crossing, Floats]]:
    """The crossings of each group of senders, which is keyed by their type and inputs.

    Each crossing has chances of shape (2, types): for itself and for its mirror image u → −u,
    by the receiver's type.
    """
    shape = (2, len(equation.shares))
    groups: dict[tuple[int, Inputs], dict[_Crossing, Floats]] = defaultdict(
        lambda: defaultdict(lambda: np.zeros(shape))
    )
    for sender in equation.senders:
        for receiver, bonds in enumerate(equation.bonds[sender.type]):
            for chance, weights in bonds:
                mirror = weights[2:] + weights[:2]
                crossing = _Crossing(sender.reputation, max(weights, mirror))
                chances = groups[sender.type, sender.inputs][crossing]
                chances[int(mirror > weights), receiver] += sender.probability * chance
    return groups


def _cross(log_weights: Floats, h: Floats) -> tuple[Floats, Floats]:
    """βu and ∂u/∂h, for bonds of shape (crossings, 4) and fields βh of shape (crossings, sums)."""
    a, b, c, d = log_weights.T[..., None]
    bias = (np.logaddexp(h + a, b - h) - np.logaddexp(h + c, d - h)) / 2
    coupling, tilt = ((a - b) - (c - d)) / 4, ((a - b) + (c - d)) / 4
    tilted = np.minimum(np.abs(h + tilt), 350)  # The cap keeps cosh finite.
    return bias, np.sinh(2 * coupling) / (np.cosh(2 * coupling) + np.cosh(2 * tilted))


class _Sum:
    """Takes the Fourier transforms p and v of one bias's P and V to those of a sum of biases.

    For k biases these are pᵏ and k pᵏ⁻¹ v, since any one of the k can carry the perturbation.
    """

    def __init__(self, inputs: Inputs, bins: int, length: int) -> None:
        self.chances = dict(inputs)
        self.most = max(self.chances)
        # Sums of different numbers of biases have u = 0 at different points. To mix them, these
        # phases shift u = 0 to the origin, and afterwards to where it lies in the longest sum.
        if len(inputs) > 1:
            frequencies = np.arange(length // 2 + 1)
            self.to_centre = np.exp(2j * np.pi / length * (frequencies * bins % length))
            self.back = self.to_centre.conj() ** self.most

    def __call__(self, p: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if len(self.chances) > 1:
            return self._mixture(p * self.to_centre, v * self.to_centre)
        if self.most < 2:
            return (p, v) if self.most else (np.ones_like(p), 0 * v)
        others = p
        for _ in range(self.most - 2):  # This is much faster than a complex `**`.
            others = others * p
        return others * p, others * v * self.most

    def _mixture(self, p: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The generating function G(p) of the number of inputs, and G'(p) v, by Horner's rule."""
        value, derivative = np.zeros((2, p.size), complex)
        for count in range(self.most, -1, -1):
            derivative *= p
            derivative += value
            value *= p
            value += self.chances.get(count, 0.0)
        return value * self.back, derivative * v * self.back
