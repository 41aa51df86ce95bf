"""What a method of `simulate` is."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from repsys.arrays import Floats, Integers
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run


class Estimates(NamedTuple):
    """What a method makes of a batch of instances."""

    scores: Floats  # (runs, n): the higher, the more likely reliable
    iterations: Integers  # (runs,)
    converged: np.ndarray  # (runs,)
    even: float = 0.0  # the score of a tie: 1 for odds


Infer = Callable[[Instance, Planted, Assumed, Run], Estimates]


class Method(NamedTuple):
    module: str  # its file's __name__: results are recomputed when that code changes
    infer: Callable[..., Estimates]  # an `Infer`, once it is given its options as keywords
