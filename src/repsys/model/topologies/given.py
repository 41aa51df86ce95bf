"""One given graph, such as a user's own, on which every run plants new ratings."""

import numpy as np

from repsys.model.graphs import Topology
from repsys.support.arrays import Indices


def given(pairs: Indices) -> Topology:
    """The topology whose every graph is this edge list, of shape (edges, 2)."""
    largest = int(np.bincount(pairs.ravel(), minlength=1).max())
    return Topology(
        __name__,
        sample=lambda n, degree, seeds: pairs[None].repeat(len(seeds), axis=0),
        max_degree=lambda n, degree: largest,
    )
