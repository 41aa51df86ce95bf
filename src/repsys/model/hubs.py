"""`unreliable: hubs`, where the best-connected entities are the unreliable ones."""

import numpy as np

from repsys.model.graphs import uniforms
from repsys.model.randomness import Seeds
from repsys.support.arrays import Floats, Integers, Signs


def demote_hubs(reputations: Signs, degrees: Integers, seeds: Seeds) -> None:
    """Keep each run's number of unreliable entities, but make them those of highest degree.

    Both arrays have shape (runs, n). Ties in degree are broken at random.
    """
    for r, degree, seed in zip(reputations, degrees, seeds, strict=True):
        r[np.argsort(uniforms(seed, r.size) - degree)] = np.sort(r)


def chances_of_being_reliable(degrees: Integers, q: float) -> Floats:
    """For each node, given only the degrees of its graph. Both arrays have shape (runs, n).

    The node in place k, counted from 0 by falling degree, is reliable if at most k entities are
    unreliable. Nodes of equal degree take their places at random, so they share the mean chance.
    """
    from scipy.special import bdtr

    n = degrees.shape[1]
    by_place = bdtr(np.arange(n), n, 1 - q)
    chances = np.empty(degrees.shape)
    for row, degree in zip(chances, degrees, strict=True):
        totals = np.bincount(np.sort(degree)[::-1], by_place)
        row[:] = totals[degree] / np.bincount(degree)[degree]
    return chances
