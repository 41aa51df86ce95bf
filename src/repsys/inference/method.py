"""What a method of `simulate` is."""

from collections.abc import Callable
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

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
    """A method's rough time and memory per message. It sizes jobs and cluster requests."""

    nanoseconds: float  # over all sweeps
    bytes: float = 200


class Method(NamedTuple):
    """A way of estimating reputations.

    Each keyword-only argument of `infer` that has a default is an option of the method, and so a
    parameter of `simulate`. `check` and `cost` get those of the options that they name likewise.
    """

    module: str  # Its file's __name__. Results are recomputed when that code changes.
    infer: Callable[..., Estimates]  # an `Infer`, once it is given its options
    check: Callable[..., None] = lambda planted: None  # raises InputError for what it cannot do
    cost: Callable[..., Cost] = lambda planted, max_sweeps: Cost(2.0 * max_sweeps)
    assumes: bool = False  # whether it uses p̂ and q̂
    is_told: bool = False  # whether it is told how the network was planted, or any reputation


Damping = Annotated[float, Field(ge=0, lt=1, description="the share of the old h that is kept")]


def empty_estimates(batch: Instance, even: float = 0.0) -> Estimates:
    """Estimates of the batch's shape, all zero, for a method to fill in."""
    runs, n = batch.reputations.shape
    return Estimates(np.zeros((runs, n)), np.zeros(runs, int), np.zeros(runs, bool), even)
