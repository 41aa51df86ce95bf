"""Density evolution: the cavity equation, solved on a grid with no random numbers.

The distribution P of βu lives on 2·bins + 1 points from −β to β. Summing biases is a convolution,
done by FFT. Adding the field and crossing a bond moves each sum to a new point, whose mass is
split between the two nearest points of the grid.

A second density V(u) = P(u) E[(δu)² | u] follows the linearised equation. Its mass is ρ, and the
factor by which it shrinks in a step is exp(−λ).
"""

import math
from collections import defaultdict

import numpy as np
from scipy import fft, sparse

from repsys.arrays import Floats
from repsys.statistics import Results
from repsys.theory.equation import CavityEquation, Node, cavity_equation
from repsys.theory.limits import MAX_DECAY_RATE
from repsys.theory.phases import START_SPREAD, report

_SETTLED = 1e-9  # the total change of P, and the change of λ, at which we stop


def solve(
    *,
    p: float,
    q: float,
    p_hat: float,
    q_hat: float,
    degree: float,
    attack: float,
    attack_model: str,
    start: str,
    steps: int,
    delta: float,
    bins: int,
) -> Results:
    equation = cavity_equation(p, q, p_hat, q_hat, degree, attack, attack_model)
    grid = _Grid(equation, bins)
    shares = np.array(equation.shares)
    density = _start(equation, start, bins)
    perturbation = density.copy()

    log_rho, rate = 2 * math.log(delta), math.inf
    for remaining in range(steps - 1, -1, -1):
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

    # The linearised ρ knows no saturation: bound it by the gap between independent copies.
    u, overall = np.linspace(-1, 1, 2 * bins + 1), (shares[:, None] * density).sum(axis=0)
    independent = 2 * float((overall * (u - (overall * u).sum()) ** 2).sum())
    rho = min(math.exp(min(log_rho, 1.0)), independent)

    values = grid.read(density) | {"decay_rate": min(rate, MAX_DECAY_RATE), "rho": rho}
    measured: dict[str, float | None] = {}
    for name, value in values.items():
        measured |= {name: value, f"{name}_se": 0.0}
    return report(equation, measured)


def _start(equation: CavityEquation, start: str, bins: int) -> Floats:
    """Appendix B's two starts: u uniform in ±ε, or u = ξ."""
    density = np.zeros((len(equation.shares), 2 * bins + 1))
    if start == "random":
        reach = math.ceil(START_SPREAD * bins)
        # The slight tilt breaks the symmetry, as a finite population's fluctuations do.
        density[:, bins - reach : bins + reach + 1] = np.linspace(0.98, 1.02, 2 * reach + 1)
    else:
        for receiver, row in enumerate(density):
            row[-1] = equation.signal_to(receiver)
            row[0] = 1 - row[-1]
    return density / density.sum(axis=1, keepdims=True)


class _Grid:
    """The cavity equation as linear algebra. Densities have shape (types, 2·bins + 1)."""

    def __init__(self, equation: CavityEquation, bins: int) -> None:
        self.equation, self.bins = equation, bins
        groups = defaultdict(list)  # senders that share a sum of biases
        for sender in equation.senders:
            groups[sender.type, sender.inputs].append(sender)
        self.groups = list(groups)
        self.length = fft.next_fast_len(2 * bins * max(k for _, k in groups) + 1, real=True)
        transfers = [self._transfer(senders) for senders in groups.values()]
        # One product takes the sums of all groups, for P and for V, to the new P and V.
        self.transfer = sparse.block_diag(
            [sparse.hstack(parts) for parts in zip(*transfers, strict=True)], format="csc"
        )

    def step(self, density: Floats, perturbation: Floats) -> tuple[Floats, Floats]:
        p, v = fft.rfft(np.stack([density, perturbation]), self.length)
        spectra = np.zeros((2, len(self.groups), p.shape[1]), complex)
        for group, (node_type, inputs) in enumerate(self.groups):
            if inputs == 0:
                spectra[0, group] = 1
                continue
            others = _power(p[node_type], inputs - 1)
            spectra[0, group] = others * p[node_type]
            spectra[1, group] = others * v[node_type] * inputs  # any one input is perturbed
        sums = fft.irfft(spectra, self.length).clip(min=0)  # rounding leaves tiny negative masses
        density, perturbation = (self.transfer @ sums.ravel()).reshape(2, *density.shape)
        return density / density.sum(axis=1, keepdims=True), perturbation

    def read(self, density: Floats) -> dict[str, float]:
        """Averages over the effective field ĥ."""
        spacing = abs(self.equation.beta) / self.bins
        totals = np.zeros(3)
        for node in self.equation.nodes:
            fields = self._fields(node)
            spectrum = _power(fft.rfft(density[node.type], fields.size), node.inputs)
            mass = node.probability * fft.irfft(spectrum, fields.size).clip(min=0)
            wrong = np.clip(0.5 - fields / spacing, 0, 1)  # a point stands for a whole bin
            m = np.tanh(fields)
            totals += (mass * np.stack([wrong, m, m * m])).sum(axis=1)
        return dict(zip(("error", "magnetization", "overlap"), totals.tolist(), strict=True))

    def _fields(self, node: Node) -> Floats:
        """βh at each value that the sum of the node's biases can take."""
        reach = node.inputs * self.bins
        total_bias = np.arange(-reach, reach + 1) * (self.equation.beta / self.bins)
        return self.equation.field * node.reputation + total_bias

    def _transfer(self, senders: list[Node]) -> tuple[sparse.coo_array, sparse.coo_array]:
        """The maps from the senders' sum of biases to each receiver's P and V."""
        beta, points, types = self.equation.beta, 2 * self.bins + 1, len(self.equation.shares)
        entries = []
        for sender in senders:
            h = self._fields(sender)
            u = (np.logaddexp(h + beta, -h - beta) - np.logaddexp(h - beta, beta - h)) / (2 * beta)
            slope = math.sinh(2 * beta) / (math.cosh(2 * beta) + np.cosh(2 * h))
            for receiver in range(types):
                signal = self.equation.signal_between(sender.type, receiver)
                for xi, chance in ((+1, signal), (-1, 1 - signal)):
                    position = (np.clip(xi * u, -1, 1) + 1) * self.bins
                    below = np.minimum(position.astype(int), points - 2)
                    for point, part in (
                        (below, below + 1 - position),
                        (below + 1, position - below),
                    ):
                        mass = sender.probability * chance * part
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


def _power(spectrum: np.ndarray, exponent: int) -> np.ndarray:
    """By repeated products, which are much faster than a complex `**`."""
    result = np.ones_like(spectrum)
    for _ in range(exponent):
        result *= spectrum
    return result
