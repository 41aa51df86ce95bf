"""A topology: communities of equal size, with a few edges between them.

repsys simulate --p 0.9 --q 0.7 --topology examples/communities.py:communities --bridges 0.05
"""

import numpy as np


def communities(n, degree, rng, groups=4, bridges=0.1):
    """Pairs of nodes. Node i belongs to the group i % groups, and a bridge may lead anywhere."""
    ends = rng.integers(n, size=round(n * degree / 2))
    in_the_group = ends % groups + groups * rng.integers(n // groups, size=ends.size)
    anywhere = rng.integers(n, size=ends.size)
    is_bridge = rng.random(ends.size) < bridges
    return np.column_stack([ends, np.where(is_bridge, anywhere, in_the_group)])
