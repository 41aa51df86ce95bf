"""One cell from Python, through the code that the pipeline uses.

The signatures are for help() and editors. The cells hold the defaults, and a test compares them.
"""
# mypy: disable-error-code="empty-body"

import functools
import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

from repsys.cells import KINDS
from repsys.support.progress import shown
from repsys.support.validation import validate

Row = dict[str, Any]
Function = TypeVar("Function", bound=Callable[..., Row])


def compute(kind: str, parameters: dict[str, Any], place: Callable[[str], str] = str) -> Row:
    """A row of a study's table: all the parameters, then all the results."""
    cell = validate(KINDS[kind], parameters, place)
    with shown(kind):
        return cell.parameters() | cell.compute()


def _computes_its_kind(declared: Function) -> Function:
    """Pass on just the keywords given, so that the cell fills in the rest and names a wrong one."""
    kind = declared.__name__

    @functools.wraps(declared)
    def function(p: float, q: float, **parameters: Any) -> Row:
        return compute(kind, {"p": p, "q": q, **parameters})

    function.__doc__ = (
        f"{declared.__doc__}\n\nReturns all parameters, then all results. None means the default."
        + "".join(f"\n  {name}: {it.description}" for name, it in KINDS[kind].model_fields.items())
    )
    return cast(Function, function)


@_computes_its_kind
def simulate(
    p: float,
    q: float,
    *,
    p_hat: float | None = None,
    q_hat: float | None = None,
    degree: float = 3.0,
    n: int = 100,
    topology: str = "random",
    attack: float = 0.0,
    attack_model: str = "nodes",
    runs: int = 3000,
    max_sweeps: int = 100,
    tolerance: float = 1e-7,
    seed: int = 1,
    graph: str | os.PathLike[str] | None = None,
    adversary: str = "none",
    praise_good: float | None = None,
    praise_bad: float | None = None,
    unreliable: str = "random",
    method: str = "bp",
    damping: float = 0.0,
    loss: float = 0.0,
    bits: int | None = None,
    reinforcement: float = 0.1,
    parisi: float = -1.0,
) -> Row:
    """The errors of an inference method and of the majority rule on planted instances."""


@_computes_its_kind
def cavity(
    p: float,
    q: float,
    *,
    p_hat: float | None = None,
    q_hat: float | None = None,
    degree: float = 3.0,
    attack: float = 0.0,
    attack_model: str = "edges",
    start: str = "random",
    steps: int = 5000,
    bins: int = 512,
    solver: str = "population",
    population: int = 10_000,
    delta: float = 1e-4,
    seed: int = 1,
    topology: str = "random",
    adversary: str = "none",
    praise_good: float | None = None,
    praise_bad: float | None = None,
    method: str = "bp",
) -> Row:
    """The replica-symmetric solution."""


@_computes_its_kind
def spectrum(
    p: float,
    q: float,
    *,
    p_hat: float | None = None,
    q_hat: float | None = None,
    degree: float = 3.0,
    n: int = 100,
    topology: str = "random",
    attack: float = 0.0,
    attack_model: str = "nodes",
    runs: int = 2500,
    max_sweeps: int = 100,
    tolerance: float = 1e-7,
    seed: int = 1,
) -> Row:
    """The BP Jacobian's mean spectral radius."""


@_computes_its_kind
def boundary(
    p: float,
    q: float,
    *,
    p_hat: float | None = None,
    q_hat: float | None = None,
    degree: float = 3.0,
    attack: float = 0.0,
    attack_model: str = "edges",
    start: str = "random",
    steps: int = 5000,
    bins: int = 512,
    along: str,
    until: float = 1.0,
) -> Row:
    """The place of a phase boundary."""


@_computes_its_kind
def learn(
    p: float,
    q: float,
    *,
    p_hat: float | None = None,
    q_hat: float | None = None,
    degree: float = 3.0,
    n: int = 5000,
    runs: int = 10,
    seed: int = 1,
) -> Row:
    """EM on planted instances."""
