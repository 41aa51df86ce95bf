"""The revision of each piece, and which stored cells are known to be wrong.

Within a revision of each piece that a cell runs, a seed fixes its digits. A cell of an older
revision stays in use unless an erratum declares it wrong. docs/development.md says when to raise a
revision.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

Row = dict[str, Any]  # a stored cell's parameters and results; one from 1.0.0 lacks later columns


class Erratum(NamedTuple):
    """Cells that `piece` computed up to this revision are wrong, if `affects` says so."""

    piece: str
    revision: int
    reason: str
    affects: Callable[[Row], bool]


# A piece that is not listed is at revision 1.
REVISIONS: dict[str, int] = {
    "simulate": 3,
    "spectrum": 2,
    "population": 3,
    "density": 3,
    "boundary": 2,
    "learn": 2,
    "method aware": 2,
    "method bp": 2,
    "method exact": 2,
    "method learnt": 2,
    "method survey": 2,
}


def _mixed_without_a_field(row: Row, phase: str = "phase") -> bool:
    vanishes = row["p_hat"] in (0, 1) and 0 < row["q_hat"] < 1
    return vanishes and 0.5 not in (row["q"], row["q_hat"]) and row[phase] == "mixed"


def _ends_mixed_without_a_field(row: Row) -> bool:
    moving = ("p", "p_hat") if row["along"] == "nishimori" else (row["along"],)
    end = row | dict.fromkeys(moving, row["until"])
    return _mixed_without_a_field(row, "phase_before") or _mixed_without_a_field(end, "phase_after")


def _is_noiseless(row: Row) -> bool:
    return min(row["p"], 1 - row["p"]) + row["attack"] < 1e-7


def _has_adversary(row: Row) -> bool:
    return row.get("adversary", "none") != "none"


def _has_hubs(row: Row) -> bool:
    return row["unreliable"] == "hubs"


def _is_certain_on_a_sparse_graph(row: Row) -> bool:
    is_sparse = _has_adversary(row) or row.get("topology", "random") != "random"
    assumed = ("p", "q") if row.get("method") == "aware" else ("p_hat", "q_hat")
    return is_sparse and any(row[name] in (0, 1) for name in assumed)


def _opposes_the_field(row: Row) -> bool:
    leaning = (2 * row["q"] - 1) * (2 * row["q_hat"] - 1)
    is_opposed = leaning * row["magnetization"] < 0
    return is_opposed and row["start"] == "random" and not _has_adversary(row)


_GLASS = "at p̂ = 1, a glassy phase was called mixed"
_MIRROR = "near q = ½, the start and not the field could pick the solution"
_HUBS = "the method was not told that the hubs are the unreliable"
ERRATA = [
    Erratum("population", 1, _GLASS, _mixed_without_a_field),
    Erratum("density", 1, _GLASS, _mixed_without_a_field),
    Erratum("density", 1, "at p = 1, rounding errors could set λ", _is_noiseless),
    Erratum("boundary", 1, _GLASS, _ends_mixed_without_a_field),
    Erratum("population", 2, _MIRROR, _opposes_the_field),
    Erratum("density", 2, _MIRROR, _opposes_the_field),
    Erratum(
        "density",
        2,
        "at p̂ = 1 or q̂ = 1, finite clusters and nodes of high degree lost their prior",
        _is_certain_on_a_sparse_graph,
    ),
    Erratum(
        "learn",
        1,
        "EM could not find p or q below ½",
        lambda row: min(row["p"], row["p_hat"], row["q_hat"]) < 0.5,
    ),
    Erratum(
        "method aware",
        1,
        "at q = ½ under an adversary, BP stopped after one sweep",
        lambda row: _has_adversary(row) and row["iterations"] == 1,
    ),
    Erratum("method aware", 1, _HUBS, _has_hubs),
    Erratum("method exact", 1, _HUBS, _has_hubs),
    Erratum(
        "method bp",
        1,
        "with `bits`, rounding errors could decide a message or a rank",
        lambda row: row.get("bits") is not None,
    ),
    Erratum(
        "method learnt",
        1,
        "the two classes could be swapped",
        lambda row: _has_adversary(row) or row["p"] < 0.6,
    ),
    Erratum(
        "method survey",
        1,
        "the surveys stayed undecided near p̂ = 1, and rounding decided them at q̂ = ½",
        lambda row: min(row["p_hat"], 1 - row["p_hat"]) < 1e-4 or row["q_hat"] == 0.5,
    ),
]

# Release 1.0.0 stored no revisions, but hashed each main piece's text and name into the cell's key.
FIRST_RELEASE = {
    "simulate": ("4248fcdd21fa7e1c3e809e56", "simulate"),
    "spectrum": ("704ed47ee43c53719fb3d750", "spectrum"),
    "learn": ("0fe64b21fd826914cd4f43df", "learn"),
    "population": ("72ad83a07c300b12c6189c24", "solve"),
    "density": ("dcfcbb9456402bc1a9bdd667", "solve"),
    "boundary": ("620bee625d2cbd75e2f3a7e5", "locate"),
}
