"""A stored cell's key, `NAME/STAMP`: what was asked, and which code answered.

The name hashes the engine and all that the results depend on. The stamp marks each part of the code
with its revision or, if it has been edited, its fingerprint. Parts at revision 1 are left out.
"""

import hashlib
from enum import Enum
from functools import cache

from repsys.cells import Cell
from repsys.cells.base import POINT, by_shape
from repsys.provenance.fingerprint import digest, fingerprint
from repsys.provenance.known_code import FINGERPRINTS
from repsys.provenance.revisions import FIRST_RELEASE, REVISIONS

Code = tuple[tuple[str, str], ...]  # each part with its module, the engine first
Marks = dict[str, int | str]


class Standing(Enum):
    """How the code behind a stored cell relates to ours."""

    CURRENT = "this code"
    OLDER = "an older revision"
    NEWER = "a later release"
    UNEDITED = "released code, which has been edited here"
    EDITED = "edited code, which has changed since"


@by_shape
def code_of(cell: Cell) -> Code:
    return tuple(cell.code().items())


def engine_of(cell: Cell) -> str:
    return code_of(cell)[0][0]


def name_of(cell: Cell) -> str:
    text = f"{_name_of_shape(cell)} {cell.point()}"
    return hashlib.blake2b(text.encode(), digest_size=12).hexdigest()


@by_shape
def _name_of_shape(cell: Cell) -> str:
    values = {name: value for name, value in cell.stated().items() if name not in POINT}
    return digest([engine_of(cell), sorted(values.items())])


def key_of(name: str, cell: Cell) -> str:
    """The key under which this code stores the cell."""
    return f"{name}/{_stamp(code_of(cell))}"


def first_release_key(cell: Cell) -> str | None:
    engine = FIRST_RELEASE.get(engine_of(cell))
    return digest([*engine, cell.identity()]) if engine else None


def stamp_in(key: str) -> str:
    """Empty for a key of the first release, which is revision 1 of everything."""
    return key.partition("/")[2]


@cache
def marks(code: Code, stamp: str) -> Marks:
    """Each part's revision in a stamp, or the fingerprint of code that no release knows."""
    listed = dict(item.replace(":", " ").split("=") for item in stamp.split(",") if item)
    return {part: _mark(part, listed.get(part, "1")) for part, _ in code}


@cache
def standing(code: Code, stamp: str) -> Standing:
    ours, theirs = marks(code, _stamp(code)), marks(code, stamp)
    found = {_compare(ours[part], theirs[part]) for part in ours}
    return max(found, key=list(Standing).index)


def _compare(ours: int | str, theirs: int | str) -> Standing:
    if ours == theirs:
        return Standing.CURRENT
    if isinstance(theirs, str):
        return Standing.EDITED
    if isinstance(ours, str):
        return Standing.UNEDITED
    return Standing.OLDER if theirs < ours else Standing.NEWER


@cache
def _stamp(code: Code) -> str:
    ours = {part: _mark(part, f"#{fingerprint(module)}") for part, module in code}
    return ",".join(f"{part.replace(' ', ':')}={mark}" for part, mark in ours.items() if mark != 1)


def _mark(part: str, text: str) -> int | str:
    if text == f"#{FINGERPRINTS.get(part)}":
        return REVISIONS.get(part, 1)
    return int(text) if text.isdecimal() else text
