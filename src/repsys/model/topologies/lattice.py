"""The square lattice of section 6.1, on a torus or with open borders."""

import math
from functools import partial

import numpy as np

from repsys.model.graphs import Topology
from repsys.model.randomness import Seeds
from repsys.support.arrays import Indices
from repsys.support.errors import InputError


def square_lattice(side: int, periodic: bool) -> Indices:
    """The edges of a side × side lattice, shape (edges, 2)."""
    site = np.arange(side * side, dtype=np.uint32).reshape(side, side)
    rows = side if periodic else side - 1
    bonds = [np.stack([grid, np.roll(grid, -1, axis=0)], axis=-1)[:rows] for grid in (site, site.T)]
    return np.concatenate(bonds).reshape(-1, 2)


def _sample(periodic: bool, n: int, degree: float, seeds: Seeds) -> Indices:
    return square_lattice(math.isqrt(n), periodic)[None].repeat(len(seeds), axis=0)


def _check(n: int, degree: float) -> None:
    if math.isqrt(n) ** 2 != n or n < 9:
        raise InputError(f"a square lattice needs n = 9, 16, 25, …, not n = {n}")


PERIODIC = Topology(
    __name__,
    partial(_sample, True),
    _check,
    degree=4.0,
    fixed_degrees=True,
    max_degree=lambda n, degree: 4,
    width=lambda n, degree: 2.3 * math.sqrt(n),
)
OPEN = PERIODIC._replace(
    sample=partial(_sample, False),
    mean_degree=lambda n: 4 - 4 / math.isqrt(n),
    width=lambda n, degree: 1.4 * math.sqrt(n),
)
