"""Density evolution: the cavity equation, solved on a grid with no random numbers.

This computes what `population_dynamics` of the_paper.py (eq. 27) gives for an infinite population.
It looks different because:

- a histogram P of βu replaces the sample, and `grid` takes it one step further;
- a second histogram V(u) = P(u) E[(δu)² | u] replaces the second copy, and follows the linearised
  equation. Its mass is ρ, and the factor by which it shrinks in a step is exp(−λ);
- the iteration stops once P and λ have settled, and ρ is extrapolated to the last step.
"""

import math
from collections.abc import Callable

import numpy as np

from repsys.support.arrays import Floats
from repsys.support.progress import report as report_progress
from repsys.support.statistics import Results
from repsys.theory.equation import CavityEquation, Iteration
from repsys.theory.grid import Grid
from repsys.theory.limits import MAX_DECAY_RATE
from repsys.theory.phases import START_SPREAD, Measured, report, take_limit

_SETTLED = 1e-9  # We stop once a step changes P, in total, and λ by less than this.
_VANISHED = 1e-300  # If the mass of V falls to this, V starts again from P.


def solve(equation: CavityEquation, iteration: Iteration, bins: int) -> Results:
    """The results of a `cavity` cell, on a grid of 2·bins + 1 points."""
    return report(*take_limit(equation, lambda equation: measure(equation, iteration, bins)))


def measure(
    equation: CavityEquation,
    iteration: Iteration,
    bins: int,
    progress: Callable[[float, float], None] = report_progress,
) -> Measured:
    """The error, ⟨m⟩, ⟨m²⟩, λ and ρ at the fixed point. They have no sampling error."""
    return fixed_point(Grid(equation, bins), iteration, progress)[1]


def fixed_point(
    grid: Grid, iteration: Iteration, progress: Callable[[float, float], None] = report_progress
) -> tuple[Floats, Measured]:
    """Iterate until P settles. Returns it, of shape (types, 2·bins + 1), and what it measures."""
    equation, bins = grid.equation, grid.bins
    shares = np.array(equation.shares)
    density = _start(equation, iteration.start, bins)
    state = np.stack([density, density])

    log_rho, rate = 2 * math.log(iteration.delta), math.inf
    for remaining in range(iteration.steps - 1, -1, -1):
        previous_density, previous_rate = density, rate
        density, perturbation = state = grid.step(state)
        mass = float((shares * perturbation.sum(axis=1)).sum())
        rate = -math.log(max(mass, _VANISHED))
        perturbation[:] = perturbation / mass if mass > _VANISHED else density
        log_rho -= rate
        rate_settled = abs(rate - previous_rate) < _SETTLED or rate > MAX_DECAY_RATE
        if rate_settled and np.abs(density - previous_density).sum() < _SETTLED:
            log_rho -= rate * remaining
            break
        progress(iteration.steps - remaining, iteration.steps)

    # The linearised ρ can grow for ever. The true ρ cannot exceed that of independent copies.
    u, overall = np.linspace(-1, 1, 2 * bins + 1), (shares[:, None] * density).sum(axis=0)
    independent = 2 * float((overall * (u - (overall * u).sum()) ** 2).sum())
    rho = min(math.exp(min(log_rho, 1.0)), independent)

    values = grid.read(density) | {"decay_rate": min(rate, MAX_DECAY_RATE), "rho": rho}
    measured: Measured = {}
    for name, value in values.items():
        measured |= {name: value, f"{name}_se": 0.0}
    return density, measured


def _start(equation: CavityEquation, start: str, bins: int) -> Floats:
    """The first P, of shape (types, 2·bins + 1), from one of Appendix B's two starts.

    Either u is uniform in ±ε, or it is what a sender that knows the truth would send.
    """
    density = np.zeros((len(equation.shares), 2 * bins + 1))
    if start == "random":
        reach = math.ceil(START_SPREAD * bins)
        # A slight tilt breaks the symmetry where no field does. It must not oppose a weak field.
        tilt = np.linspace(0.98, 1.02, 2 * reach + 1)
        density[:, bins - reach : bins + reach + 1] = tilt[:: equation.leaning or 1]
    else:
        for share, sent in zip(equation.shares, equation.bonds, strict=True):
            for row, bonds in zip(density, sent, strict=True):
                for bond in bonds:
                    u = bond.saturated()[0] / equation.beta
                    row[round((u + 1) * bins)] += share * bond.chance
    return density / density.sum(axis=1, keepdims=True)
