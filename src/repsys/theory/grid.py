"""One step of density evolution, as linear algebra.

The distribution P of βu lives on 2·bins + 1 points from −β to β. Summing biases is a convolution,
done by FFT. Adding the field and crossing a bond moves each sum to a new point, whose mass is
split between the two nearest points of the grid.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy import fft
from scipy import sparse
from scipy.fft import next_fast_len

from repsys.support.arrays import Floats
from repsys.theory.equation import CavityEquation, Inputs

# The FFT's rounding leaves masses below this share of the largest everywhere. At fields that never
# occur they would outlast a perturbation that decays quickly.
_NOISE = 1e-15


class _Crossing(NamedTuple):
    """A way from a sum of biases to a new bias. Its mirror image, u → −u, needs no other."""

    reputation: int
    log_weights: tuple[float, ...]


class Grid:
    """A state has shape (2, types, 2·bins + 1): it holds P and V."""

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
        """P stays normalised, and V does not."""
        points = state.shape[2]
        self._padded[..., :points] = state
        p, v = fft.rfft(self._padded)
        for group, (node_type, add_up) in enumerate(self.sums):
            self._spectra[0, group], self._spectra[1, group] = add_up(p[node_type], v[node_type])
        sums = fft.irfft(self._spectra, self.length)
        sums *= sums > _NOISE * sums.max(axis=2, keepdims=True)
        crossed = self.transfer @ sums.ravel()
        direct, mirrored = np.einsum("mtc,scp->mstp", self.chances, crossed.reshape(2, -1, points))
        state = direct + mirrored[..., ::-1]
        state[0] /= state[0].sum(axis=1, keepdims=True)
        return state

    def read(self, density: Floats) -> dict[str, float]:
        """Averages over the effective field ĥ."""
        spacing = abs(self.equation.beta) / self.bins
        totals = np.zeros(3)
        for node in self.equation.nodes:
            fields = self._fields(node.most, node.reputation)
            length = next_fast_len(fields.size, real=True)
            p = fft.rfft(density[node.type], length)
            spectrum, _ = _Sum(node.inputs, self.bins, length)(p, p)
            mass = node.probability * fft.irfft(spectrum, length)[: fields.size].clip(min=0)
            wrong = np.clip(0.5 - fields / spacing, 0, 1)  # a point stands for a whole bin
            m = np.tanh(fields)
            totals += (mass * np.stack([wrong, m, m * m])).sum(axis=1)
        return dict(zip(("error", "magnetization", "overlap"), totals.tolist(), strict=True))

    def _fields(self, inputs: int, reputation: int) -> Floats:
        """βh at each value that a sum of so many biases can take."""
        reach = inputs * self.bins
        total_bias = np.arange(-reach, reach + 1) * (self.equation.beta / self.bins)
        return self.equation.field * reputation + total_bias

    def _transfer(self, groups: list[list[_Crossing]]) -> sparse.csc_array:
        """The map from each group's sum of biases to each of its crossings: for P, then for V."""
        points, first = 2 * self.bins + 1, 0
        rows, masses, counts = [], [], np.zeros((2, len(groups), self.length), np.int32)
        for group, crossings in enumerate(groups):
            inputs = self.sums[group][1].most
            h = np.array([self._fields(inputs, crossing.reputation) for crossing in crossings])
            bias, slope = _cross(np.array([crossing.log_weights for crossing in crossings]), h)
            position = (np.clip(bias / self.equation.beta, -1, 1) + 1) * self.bins
            below = np.minimum(position.astype(np.int32), points - 2)
            parts = np.concatenate([below + 1 - position, position - below])
            below += points * (first + np.arange(len(crossings)))[:, None]
            first += len(crossings)
            rows.append(np.concatenate([below, below + 1]).T.ravel())
            masses.append([parts.T.ravel(), (parts * np.tile(slope**2, (2, 1))).T.ravel()])
            counts[:, group, : h.shape[1]] = len(parts)
        places = np.concatenate([*rows, *(row + first * points for row in rows)])
        ends = np.cumsum(np.append(0, counts), dtype=np.int32)
        entries = np.concatenate(masses, axis=1).ravel(), places, ends
        return sparse.csc_array(entries, (2 * first * points, counts.size))


def _crossings(equation: CavityEquation) -> dict[tuple[int, Inputs], dict[_Crossing, Floats]]:
    """For senders that share a sum of biases, their crossings' chances: by mirror and receiver."""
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
    """βu and ∂u/∂h, for each row of weights at its row of fields βh."""
    a, b, c, d = log_weights.T[..., None]
    bias = (np.logaddexp(h + a, b - h) - np.logaddexp(h + c, d - h)) / 2
    coupling, tilt = ((a - b) - (c - d)) / 4, ((a - b) + (c - d)) / 4
    tilted = np.minimum(np.abs(h + tilt), 350)  # keeps cosh finite
    return bias, np.sinh(2 * coupling) / (np.cosh(2 * coupling) + np.cosh(2 * tilted))


class _Sum:
    """Takes the spectra of P and V to those of a sum of biases, any one of which is perturbed."""

    def __init__(self, inputs: Inputs, bins: int, length: int) -> None:
        self.chances = dict(inputs)
        self.most = max(self.chances)
        if len(inputs) > 1:  # an absent input is u = 0, which lies `bins` points into the grid
            frequencies = np.arange(length // 2 + 1)
            self.to_centre = np.exp(2j * np.pi / length * (frequencies * bins % length))
            self.back = self.to_centre.conj() ** self.most

    def __call__(self, p: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if len(self.chances) > 1:
            return self._mixture(p * self.to_centre, v * self.to_centre)
        if self.most < 2:
            return (p, v) if self.most else (np.ones_like(p), 0 * v)
        others = p
        for _ in range(self.most - 2):  # much faster than a complex `**`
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
