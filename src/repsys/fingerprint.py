"""Hashes of values and of source code, which decide what is still up to date."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path

_SOURCE_ROOT = Path(__file__).parent.parent
_IMPORT = re.compile(
    r"^\s*(?:import (repsys[\w.]*)|from (repsys[\w.]*) import (\([^)]*\)|.*))", re.MULTILINE
)


def digest(value: object) -> str:
    """A 96-bit hash of anything that JSON can hold."""
    return hashlib.blake2b(json.dumps(value).encode(), digest_size=12).hexdigest()


def file_digest(path: Path) -> str:
    """A hash of a file's content."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def fingerprint(module: str) -> str:
    """A hash of a module's source and of all the repsys source that it imports."""
    return digest([(name, _source(name)) for name in sorted(dependencies(module))])


def dependencies(module: str) -> set[str]:
    """The module and the repsys modules that it imports, however indirectly. Imports nothing."""
    found: set[str] = set()
    waiting = [module]
    while waiting:
        name = waiting.pop()
        source = _source(name)
        if source is None or name in found:
            continue
        found.add(name)
        for imported, package, members in _IMPORT.findall(source):
            waiting.append(imported or package)
            waiting += [f"{package}.{member}" for member in re.findall(r"\w+", members)]
    return found


@cache
def _source(module: str) -> str | None:
    stem = _SOURCE_ROOT.joinpath(*module.split("."))
    for path in (stem.with_suffix(".py"), stem / "__init__.py"):
        if path.is_file():
            return path.read_text(encoding="utf-8")
    return None
