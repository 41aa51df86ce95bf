"""Survey propagation as a method. `general.surveys` computes it, and is imported only then."""

from typing import Annotated

from pydantic import Field

from repsys.inference.method import Cost, Estimates, Method
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run
from repsys.support.errors import InputError

_MAX_DEGREE = 32  # The time that a node takes grows as its degree cubed.

Parisi = Annotated[float, Field(ge=-5, le=5, description="Parisi's parameter m")]


def infer(
    batch: Instance, planted: Planted, assumed: Assumed, run: Run, *, parisi: Parisi = -1.0
) -> Estimates:
    from repsys.inference.general.surveys import survey_propagation

    return survey_propagation(batch, assumed, parisi, run.max_sweeps)


def _check(planted: Planted) -> None:
    largest = planted.topology.max_degree(planted.n, planted.degree)
    if largest > _MAX_DEGREE:
        raise InputError(f"it takes degrees up to {_MAX_DEGREE}, and these reach {largest:.0f}")


def _cost(planted: Planted, max_sweeps: int) -> Cost:
    spread = 0 if planted.topology.fixed_degrees else 1.5
    return Cost(10 * max_sweeps * (planted.degree + spread) ** 2, bytes=350)


SURVEY = Method(__name__, infer, _check, _cost, assumes=True)
