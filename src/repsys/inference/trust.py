"""How well a few trusted entities vouch for everybody else."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from repsys.support.arrays import Floats, Integers

_RESTART = 0.15
_STEPS = 150  # 0.85¹⁵⁰ < 10⁻¹⁰


def trust_weights(praise: csr_array, trusted: Integers) -> Floats:
    """min(1, n × PageRank), for a walk along positive ratings that restarts at the trusted.

    `praise[i, j]` is true if i rated j positively. Only the n entities that the walk can reach
    count, so accounts that none of them praises change no weight, however many there are.
    """
    praise = praise.astype(float)
    home = np.zeros(praise.shape[0])
    home[trusted] = 1
    home /= home.sum()
    onward = (1 - _RESTART) / np.maximum(praise.sum(axis=1), 1)
    rank = home
    for _ in range(_STEPS):
        rank = (rank * onward) @ praise
        rank += (1 - rank.sum()) * home  # a dead end restarts too
    reached = np.isfinite(dijkstra(praise, indices=trusted, min_only=True)).sum()
    return np.minimum(1, reached * rank)
