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
    "population": 2,  # members move in vectors; the phase at p̂ = 1
    "density": 2,  # rounds differently; the phase at p̂ = 1; λ without noise
    "boundary": 2,  # rounds differently; the phase at p̂ = 1
}


def _mixed_without_a_field(row: dict[str, Any], phase: str = "phase") -> bool:
    vanishes = row["p_hat"] in (0, 1) and 0 < row["q_hat"] < 1
    return vanishes and 0.5 not in (row["q"], row["q_hat"]) and row[phase] == "mixed"


def _ends_mixed_without_a_field(row: dict[str, Any]) -> bool:
    moving = ("p", "p_hat") if row["along"] == "nishimori" else (row["along"],)
    end = row | dict.fromkeys(moving, row["until"])
    return _mixed_without_a_field(row, "phase_before") or _mixed_without_a_field(end, "phase_after")


def _noiseless(row: dict[str, Any]) -> bool:
    return min(row["p"], 1 - row["p"]) + row["attack"] < 1e-7


_GLASS = "at p̂ = 1, a glassy phase was called mixed"
ERRATA = [
    Erratum("population", 1, _GLASS, _mixed_without_a_field),
    Erratum("density", 1, _GLASS, _mixed_without_a_field),
    Erratum("density", 1, "at p = 1, rounding errors could set λ", _noiseless),
    Erratum("boundary", 1, _GLASS, _ends_mixed_without_a_field),
]

# Release 1.0.0 stored no revisions, but hashed each engine's text and name into the cell's key.
FIRST_RELEASE = {
    "simulate": ("4248fcdd21fa7e1c3e809e56", "simulate"),
    "spectrum": ("704ed47ee43c53719fb3d750", "spectrum"),
    "learn": ("0fe64b21fd826914cd4f43df", "learn"),
    "population": ("72ad83a07c300b12c6189c24", "solve"),
    "density": ("dcfcbb9456402bc1a9bdd667", "solve"),
    "boundary": ("620bee625d2cbd75e2f3a7e5", "locate"),
}
