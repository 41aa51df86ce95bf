"""The square lattice of section 6.1."""

import numpy as np

from repsys.arrays import Indices


def square_lattice(side: int, periodic: bool) -> Indices:
    """The edges of a side × side lattice, shape (edges, 2)."""
    site = np.arange(side * side, dtype=np.uint32).reshape(side, side)
    rows = side if periodic else side - 1
    bonds = [np.stack([grid, np.roll(grid, -1, axis=0)], axis=-1)[:rows] for grid in (site, site.T)]
    return np.concatenate(bonds).reshape(-1, 2)
