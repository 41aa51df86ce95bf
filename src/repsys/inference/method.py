"""What a method of `simulate` is."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run
from repsys.support.arrays import Floats, Integers


class Estimates(NamedTuple):
    """What a method makes of a batch of instances."""

    scores: Floats  # (runs, n): the higher, the more likely reliable
    iterations: Integers  # (runs,)
    converged: np.ndarray  # (runs,)
    even: float = 0.0  # the score of a tie: 1 for odds
    suspicion: Floats | None = None  # (runs, n): the higher, the more likely noisy


Infer = Callable[[Instance, Planted, Assumed, Run], Estimates]


class Cost(NamedTuple):
    """For each message of an instance, roughly. It sizes jobs and cluster requests."""

    nanoseconds: float  # over all sweeps
    bytes: float = 200


class Method(NamedTuple):
    module: str  # its file's __name__: results are recomputed when that code changes
    infer: Callable[..., Estimates]  # an `Infer`, once it is given its options
    options: tuple[str, ...] = ()  # parameters of `simulate`, which `infer` and `cost` get by name
    check: Callable[[Planted], None] = lambda planted: None  # InputError if the graph is too much
    cost: Callable[..., Cost] = lambda planted, max_sweeps, **options: Cost(2.0 * max_sweeps)


def blank(batch: Instance, even: float = 0.0) -> Estimates:
    """Estimates for a kernel to fill in."""
    runs, n = batch.reputations.shape
    return Estimates(np.zeros((runs, n)), np.zeros(runs, int), np.zeros(runs, bool), even)
