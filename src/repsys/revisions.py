"""The revisions of the code that computes cells. docs/development.md says when to raise one.

A part is an engine, or a topology, adversary or method. Within a revision of each part that a cell
uses, a seed fixes its digits. A cell of an older revision stays in use unless it is declared wrong.
"""

from collections.abc import Callable
from typing import Any, NamedTuple


class Erratum(NamedTuple):
    part: str
    revision: int
    reason: str
    affects: Callable[[dict[str, Any]], bool]  # of a stored row: parameters and results


# A part that is not listed is at revision 1.
REVISIONS: dict[str, int] = {
    "simulate": 2,  # the same digits, and the AUC
    "spectrum": 2,  # runs share graphs
    "population": 2,  # members move in vectors
}

ERRATA: list[Erratum] = []

# Release 1.0.0 stored no revisions, but hashed each engine's text and name into the cell's key.
FIRST_RELEASE = {
    "simulate": ("4248fcdd21fa7e1c3e809e56", "simulate"),
    "spectrum": ("704ed47ee43c53719fb3d750", "spectrum"),
    "learn": ("0fe64b21fd826914cd4f43df", "learn"),
    "population": ("72ad83a07c300b12c6189c24", "solve"),
    "density": ("dcfcbb9456402bc1a9bdd667", "solve"),
    "boundary": ("620bee625d2cbd75e2f3a7e5", "locate"),
}
