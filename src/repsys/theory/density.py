"""Density evolution: the cavity equation, solved on a grid with no random numbers.

The distribution P of βu lives on 2·bins + 1 points from −β to β. Summing biases is a convolution,
done by FFT. Adding the field and crossing a bond moves each sum to a new point, whose mass is
split between the two nearest points of the grid.

A second density V(u) = P(u) E[(δu)² | u] follows the linearised equation. Its mass is ρ, and the
factor by which it shrinks in a step is exp(−λ).
"""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np
from scipy import fft, sparse

from repsys.arrays import Floats
from repsys.progress import report as report_progress
from repsys.statistics import Results
from repsys.theory.bonds import Bond
from repsys.theory.equation import CavityEquation, Inputs, Iteration, Node
from repsys.theory.limits import MAX_DECAY_RATE
from repsys.theory.phases import START_SPREAD, Measured, report, take_limit

_SETTLED = 1e-9  # the total change of P, and the change of λ, at which we stop


def solve(equation: CavityEquation, iteration: Iteration, bins: int) -> Results:
    return report(*take_limit(equation, lambda equation: measure(equation, iteration, bins)))


def measure(
    equation: CavityEquation,
    iteration: Iteration,
    bins: int,
    progress: Callable[[float, float], None] = report_progress,
) -> Measured:
    grid = _Grid(equation, bins)
    shares = np.array(equation.shares)
    density = _start(equation, iteration.start, bins)
    perturbation = density.copy()

    log_rho, rate = 2 * math.log(iteration.delta), math.inf
    for remaining in range(iteration.steps - 1, -1, -1):
        previous_density, previous_rate = density, rate
        density, perturbation = grid.step(density, perturbation)
        mass = float((shares * perturbation.sum(axis=1)).sum())
        rate = -math.log(max(mass, 1e-300))
        perturbation = perturbation / mass if mass > 1e-300 else density
        log_rho -= rate
        rate_settled = abs(rate - previous_rate) < _SETTLED or rate > MAX_DECAY_RATE
        if rate_settled and np.abs(density - previous_density).sum() < _SETTLED:
            log_rho -= rate * remaining
            break
        progress(iteration.steps - remaining, iteration.steps)

    # The linearised ρ knows no saturation: bound it by the gap between independent copies.
    u, overall = np.linspace(-1, 1, 2 * bins + 1), (shares[:, None] * density).sum(axis=0)
    independent = 2 * float((overall * (u - (overall * u).sum()) ** 2).sum())
    rho = min(math.exp(min(log_rho, 1.0)), independent)

    values = grid.read(density) | {"decay_rate": min(rate, MAX_DECAY_RATE), "rho": rho}
    measured: Measured = {}
    for name, value in values.items():
        measured |= {name: value, f"{name}_se": 0.0}
    return measured


def _start(equation: CavityEquation, start: str, bins: int) -> Floats:
    """Appendix B's two starts: u uniform in ±ε, or the u of a sender that knows the truth."""
    density = np.zeros((len(equation.shares), 2 * bins + 1))
    if start == "random":
        reach = math.ceil(START_SPREAD * bins)
        # The slight tilt breaks the symmetry, as a finite population's fluctuations do.
        density[:, bins - reach : bins + reach + 1] = np.linspace(0.98, 1.02, 2 * reach + 1)
    else:
        for share, sent in zip(equation.shares, equation.bonds, strict=True):
            for row, bonds in zip(density, sent, strict=True):
                for bond in bonds:
                    u = bond.saturated()[0] / equation.beta
                    row[round((u + 1) * bins)] += share * bond.chance
    return density / density.sum(axis=1, keepdims=True)


class _Grid:
    """The cavity equation as linear algebra. Densities have shape (types, 2·bins + 1)."""

    def __init__(self, equation: CavityEquation, bins: int) -> None:
        self.equation, self.bins = equation, bins
        groups = defaultdict(list)  # senders that share a sum of biases
        for sender in equation.senders:
            groups[sender.type, sender.inputs].append(sender)
        most = max(sender.most for sender in equation.senders)
        self.length = fft.next_fast_len(2 * bins * most + 1, real=True)
        self.sums = [(node_type, _Sum(inputs, bins, self.length)) for node_type, inputs in groups]
        transfers = [self._transfer(senders) for senders in groups.values()]
        # One product takes the sums of all groups, for P and for V, to the new P and V.
        self.transfer = sparse.block_diag(
            [sparse.hstack(parts) for parts in zip(*transfers, strict=True)], format="csc"
        )

    def step(self, density: Floats, perturbation: Floats) -> tuple[Floats, Floats]:
        p, v = fft.rfft(np.stack([density, perturbation]), self.length)
        spectra = np.empty((2, len(self.sums), p.shape[1]), complex)
        for group, (node_type, add_up) in enumerate(self.sums):
            spectra[0, group], spectra[1, group] = add_up(p[node_type], v[node_type])
        sums = fft.irfft(spectra, self.length).clip(min=0)  # rounding leaves tiny negative masses
        density, perturbation = (self.transfer @ sums.ravel()).reshape(2, *density.shape)
        return density / density.sum(axis=1, keepdims=True), perturbation

    def read(self, density: Floats) -> dict[str, float]:
        """Averages over the effective field ĥ."""
        spacing = abs(self.equation.beta) / self.bins
        totals = np.zeros(3)
        for node in self.equation.nodes:
            fields = self._fields(node)
            p = fft.rfft(density[node.type], fields.size)
            spectrum, _ = _Sum(node.inputs, self.bins, fields.size)(p, p)
            mass = node.probability * fft.irfft(spectrum, fields.size).clip(min=0)
            wrong = np.clip(0.5 - fields / spacing, 0, 1)  # a point stands for a whole bin
            m = np.tanh(fields)
            totals += (mass * np.stack([wrong, m, m * m])).sum(axis=1)
        return dict(zip(("error", "magnetization", "overlap"), totals.tolist(), strict=True))

    def _fields(self, node: Node) -> Floats:
        """βh at each value that the sum of the node's biases can take."""
        reach = node.most * self.bins
        total_bias = np.arange(-reach, reach + 1) * (self.equation.beta / self.bins)
        return self.equation.field * node.reputation + total_bias

    def _transfer(self, senders: list[Node]) -> tuple[sparse.coo_array, sparse.coo_array]:
        """The maps from the senders' sum of biases to each receiver's P and V."""
        points, types = 2 * self.bins + 1, len(self.equation.shares)
        entries = []
        for sender in senders:
            h = self._fields(sender)
            for receiver, bonds in enumerate(self.equation.bonds[sender.type]):
                for bond in bonds:
                    bias, slope = _cross(bond, h)
                    position = (np.clip(bias / self.equation.beta, -1, 1) + 1) * self.bins
                    below = np.minimum(position.astype(int), points - 2)
                    for point, part in (
                        (below, below + 1 - position),
                        (below + 1, position - below),
                    ):
                        mass = sender.probability * bond.chance * part
                        row = receiver * points + point
                        entries.append([row, np.arange(h.size), mass, mass * slope**2])
        rows, columns, masses, variances = np.concatenate(entries, axis=1)
        places, shape = (
            (rows.astype(np.int32), columns.astype(np.int32)),
            (types * points, self.length),
        )
        return sparse.coo_array((masses, places), shape), sparse.coo_array(
            (variances, places), shape
        )


def _cross(bond: Bond, h: Floats) -> tuple[Floats, Floats]:
    """βu and ∂u/∂h, at the fields βh."""
    a, b, c, d = bond.log_weights
    bias = (np.logaddexp(h + a, b - h) - np.logaddexp(h + c, d - h)) / 2
    coupling, tilt = ((a - b) - (c - d)) / 4, ((a - b) + (c - d)) / 4
    tilted = np.minimum(np.abs(h + tilt), 350)  # keeps cosh finite
    return bias, math.sinh(2 * coupling) / (math.cosh(2 * coupling) + np.cosh(2 * tilted))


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
        others = np.ones_like(p)
        if self.most == 0:
            return others, 0 * v
        for _ in range(self.most - 1):  # much faster than a complex `**`
            others *= p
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
