"""The distribution of the effective field, from density evolution."""

from functools import cache

import numpy as np

from repsys.support.arrays import Floats
from repsys.theory.density import fixed_point
from repsys.theory.equation import CavityEquation, Iteration
from repsys.theory.grid import Grid
from repsys.theory.phases import Measured, take_limit


def field_distribution(
    equation: CavityEquation, iteration: Iteration, bins: int
) -> dict[str, Floats]:
    """A grid of log odds 2βĥ, and at each point the chance of an entity of either reputation."""

    @cache
    def solution(equation: CavityEquation) -> tuple[Floats, Measured]:
        return fixed_point(Grid(equation, bins), iteration)

    equation, measured = take_limit(equation, lambda it: solution(it)[1])
    grid, density = Grid(equation, bins), solution(equation)[0]
    reach = bins * max(node.most for node in equation.nodes)
    # Of two mirror solutions, we give the one with m ≥ 0, as `cavity` does.
    mirror = -1 if equation.unbiased and (measured["magnetization"] or 0.0) < 0 else 1
    masses = {r: np.zeros(2 * reach + 1) for r in (+1, -1)}
    for node in equation.nodes:
        _, mass = grid.effective_fields(node, density)
        # Outside the gauge the field is βB + r Σ βu, so all nodes share one grid around βB.
        direction = node.reputation * mirror * (1 if equation.beta > 0 else -1)
        masses[node.reputation] += np.pad(mass[::direction], reach - bins * node.most)
    steps = np.arange(-reach, reach + 1)
    return {
        "log_odds": 2 * (equation.field + steps * abs(equation.beta) / bins),
        "probability": masses[+1] + masses[-1],
        "reliable": masses[+1],
        "unreliable": masses[-1],
    }
