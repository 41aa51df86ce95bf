"""Watts and Strogatz's graphs: a ring with c/2 neighbours a side, and a few edges moved."""

import numpy as np

from repsys.model.graphs import Topology, check_degree, one_by_one, uniforms
from repsys.support.errors import InputError

_REWIRED = 0.1  # the chance that an edge's far end moves


def _draw(n: int, degree: float, seed: np.uint64) -> np.ndarray:
    near, step = np.divmod(np.arange(n * int(degree) // 2), int(degree) // 2)
    moves, target = uniforms(seed, 2 * near.size).reshape(2, -1)
    far = np.where(moves < _REWIRED, (n * target).astype(int), (near + step + 1) % n)
    return np.column_stack([near, far])


def _check(n: int, degree: float) -> None:
    check_degree(n, degree)
    if degree % 2:
        raise InputError(f"a small-world graph needs an even degree, not {degree:g}")


def _width(n: int, degree: float) -> float:
    return degree + 0.04 * n * (degree - 2)


SMALL_WORLD = Topology(__name__, one_by_one(_draw), _check, width=_width)
