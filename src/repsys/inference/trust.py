"""Weights for raters, by how well a few trusted entities vouch for them (personalised PageRank)."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from repsys.inference.constants import PAGERANK_RESTART
from repsys.support.arrays import Floats, Integers

_STEPS = 150  # The error shrinks by 0.85 a step, and 0.85¹⁵⁰ < 10⁻¹⁰.


def trust_weights(praise: csr_array, trusted: Integers) -> Floats:
    """Each entity's weight, min(1, n × PageRank), for a random walk along positive ratings.

    `praise[i, j]` is true if i rated j positively, and `trusted` lists the entities at which the
    walk restarts. n counts only the entities that the walk can reach. So fake accounts that none
    of those praises change no weight, however many there are.
    """
    praise = praise.astype(float)
    home = np.zeros(praise.shape[0])
    home[trusted] = 1
    home /= home.sum()
    onward = (1 - PAGERANK_RESTART) / np.maximum(praise.sum(axis=1), 1)
    rank = home
    for _ in range(_STEPS):
        rank = (rank * onward) @ praise
        rank += (1 - rank.sum()) * home  # The walk also restarts where no rating leads on.
    reached = np.isfinite(dijkstra(praise, indices=trusted, min_only=True)).sum()
    return np.minimum(1, reached * rank)
