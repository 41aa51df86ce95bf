"""A sensor network: uniform points on the unit torus, joined if they are within radio range."""

import math

import numpy as np

from repsys.model.graphs import Topology, one_by_one, uniforms
from repsys.support.errors import InputError


def _draw(n: int, degree: float, seed: np.uint64) -> np.ndarray:
    from scipy.spatial import cKDTree

    points = uniforms(seed, 2 * n).reshape(n, 2)
    points[:, 0].sort()  # Neighbours then get nearby numbers, which saves cache misses.
    reach = math.sqrt(degree / (math.pi * (n - 1)))
    pairs = cKDTree(points, boxsize=1, balanced_tree=False).query_pairs(
        reach, output_type="ndarray"
    )
    return pairs[np.argsort(pairs[:, 0] * n + pairs[:, 1])]  # SciPy's order may vary.


def _check(n: int, degree: float) -> None:
    if degree > math.pi * (n - 1) / 4:  # the range would wrap around the torus
        raise InputError(
            f"a geometric graph needs degree ≤ π(n − 1)/4, not degree {degree:g} at n = {n}"
        )


def _width(n: int, degree: float) -> float:
    """A fit to the measured width for `exact`. It grows as √n only once the graph percolates."""
    return 1 + degree * math.log(n) / 5.5 + 0.3 * max(degree - 4.5, 0) * math.sqrt(n)


GEOMETRIC = Topology(__name__, one_by_one(_draw), _check, width=_width)
