"""A stored cell's key, `NAME/STAMP`, which says what was asked and which code answered.

The name is a hash of the cell's main piece and of every parameter that its results depend on. The
stamp lists the version of each piece that the cell runs. A version is the piece's revision or, if
its code has been edited, its fingerprint. Pieces at revision 1 are left out of the stamp.
"""

import hashlib
from enum import Enum
from functools import cache

from repsys.cells import Cell
from repsys.cells.base import POINT, by_shape
from repsys.provenance.fingerprint import digest, fingerprint
from repsys.provenance.known_code import FINGERPRINTS
from repsys.provenance.revisions import FIRST_RELEASE, REVISIONS

Pieces = tuple[tuple[str, str], ...]  # each piece's name and module, the main piece first
Versions = dict[str, int | str]


class Origin(Enum):
    """Which code made a stored cell, compared with the code that is running now."""

    CURRENT = "this code"
    OLDER = "an older revision"
    NEWER = "a later release"
    UNEDITED = "released code, which has been edited here"
    EDITED = "edited code, which has changed since"


@by_shape
def pieces_of(cell: Cell) -> Pieces:
    """The name and the module of each piece that the cell runs."""
    return tuple(cell.code().items())


def main_piece_of(cell: Cell) -> str:
    """The name of the experiment or solver that runs the cell's other pieces."""
    return pieces_of(cell)[0][0]


def name_of(cell: Cell) -> str:
    """The first half of the cell's key, which does not depend on the code's version."""
    text = f"{_name_of_shape(cell)} {cell.point()}"
    return hashlib.blake2b(text.encode(), digest_size=12).hexdigest()


@by_shape
def _name_of_shape(cell: Cell) -> str:
    """A hash of the main piece, the user's own code, and all parameters but the probabilities."""
    values = {name: value for name, value in cell.key_parameters().items() if name not in POINT}
    return digest([main_piece_of(cell), sorted(values.items()), *cell.user_code()])


def key_of(name: str, cell: Cell) -> str:
    """The key under which this code stores the cell."""
    return f"{name}/{_stamp(pieces_of(cell))}"


def first_release_key(cell: Cell) -> str | None:
    """The key under which release 1.0.0 stored the cell, if it had this main piece."""
    hashed = FIRST_RELEASE.get(main_piece_of(cell))
    return digest([*hashed, cell.identity()]) if hashed else None


def stamp_in(key: str) -> str:
    """The second half of a key. Keys of 1.0.0 have none, which means revision 1 throughout."""
    return key.partition("/")[2]


@cache
def piece_versions(pieces: Pieces, stamp: str) -> Versions:
    """Each piece's revision in a stamp, or the fingerprint of code that no release knows."""
    listed = dict(item.replace(":", " ").split("=") for item in stamp.split(",") if item)
    return {piece: _version(piece, listed.get(piece, "1")) for piece, _ in pieces}


@cache
def origin_of(pieces: Pieces, stamp: str) -> Origin:
    """Which code a stamp stands for. Where pieces differ, the one listed last in `Origin` wins."""
    ours, theirs = piece_versions(pieces, _stamp(pieces)), piece_versions(pieces, stamp)
    found = {_compare(ours[piece], theirs[piece]) for piece in ours}
    return max(found, key=list(Origin).index)


def _compare(ours: int | str, theirs: int | str) -> Origin:
    if ours == theirs:
        return Origin.CURRENT
    if isinstance(theirs, str):
        return Origin.EDITED
    if isinstance(ours, str):
        return Origin.UNEDITED
    return Origin.OLDER if theirs < ours else Origin.NEWER


@cache
def _stamp(pieces: Pieces) -> str:
    """The stamp of the code that is running now."""
    ours = {piece: _version(piece, f"#{fingerprint(module)}") for piece, module in pieces}
    return ",".join(
        f"{piece.replace(' ', ':')}={version}" for piece, version in ours.items() if version != 1
    )


def _version(piece: str, text: str) -> int | str:
    """Parse a version in a stamp. The fingerprint of released code becomes its revision."""
    if text == f"#{FINGERPRINTS.get(piece)}":
        return REVISIONS.get(piece, 1)
    return int(text) if text.isdecimal() else text
