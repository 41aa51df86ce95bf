"""One given graph, such as a user's own, on which every run plants new ratings."""

import numpy as np

from repsys.arrays import Indices
from repsys.model.graphs import Topology


def given(pairs: Indices) -> Topology:
    largest = int(np.bincount(pairs.ravel()).max())
    return Topology(
        __name__,
        sample=lambda n, degree, seeds: pairs[None].repeat(len(seeds), axis=0),
        max_degree=lambda n, degree: largest,
    )
