"""One cell from Python, through the code that the pipeline uses."""

from collections.abc import Callable
from typing import Any

from repsys.cells import KINDS
from repsys.validation import validate


def compute(
    kind: str, parameters: dict[str, Any], place: Callable[[str], str] = str
) -> dict[str, Any]:
    """A row of a study's table: all the parameters, then all the results."""
    cell = validate(KINDS[kind], parameters, place)
    return cell.parameters() | cell.compute()


def simulate(p: float, q: float, **parameters: Any) -> dict[str, Any]:
    """BP and the majority rule on planted instances. Keywords are `repsys simulate`'s flags."""
    return compute("simulate", {"p": p, "q": q, **parameters})


def cavity(p: float, q: float, **parameters: Any) -> dict[str, Any]:
    """The replica-symmetric solution. Keywords are `repsys cavity`'s flags."""
    return compute("cavity", {"p": p, "q": q, **parameters})


def spectrum(p: float, q: float, **parameters: Any) -> dict[str, Any]:
    """The BP Jacobian's mean spectral radius. Keywords are `repsys spectrum`'s flags."""
    return compute("spectrum", {"p": p, "q": q, **parameters})


def boundary(p: float, q: float, **parameters: Any) -> dict[str, Any]:
    """The place of a phase boundary. Keywords are `repsys boundary`'s flags."""
    return compute("boundary", {"p": p, "q": q, **parameters})


def learn(p: float, q: float, **parameters: Any) -> dict[str, Any]:
    """EM on planted instances. Keywords are `repsys learn`'s flags."""
    return compute("learn", {"p": p, "q": q, **parameters})
