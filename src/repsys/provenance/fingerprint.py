"""Hashes of values and of source code, which decide what is still up to date.

Code is hashed as a syntax tree, so comments, docstrings and formatting change nothing.
"""

import ast
import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

SOURCE_ROOT = Path(__file__).parents[2]
_CODE_SUFFIXES = (".py", ".jinja", ".css", ".js")  # all but the first are the report's

# No result depends on these modules, so editing them leaves every fingerprint as it is.
_NOT_FINGERPRINTED = {
    "repsys",
    "repsys.compiled.kernel_cache",
    "repsys.provenance.fingerprint",
    "repsys.support",
    "repsys.support.errors",
    "repsys.support.files",
    "repsys.support.progress",
}


class _Module(NamedTuple):
    digest: str
    imports: list[str]


def digest(value: object) -> str:
    """A 96-bit hash of anything that JSON can hold."""
    return hashlib.blake2b(json.dumps(value).encode(), digest_size=12).hexdigest()


def file_digest(path: Path) -> str:
    """A hash of a file's content, or of the names and contents of the files in a folder."""
    if path.is_dir():
        files = sorted(file for file in path.rglob("*") if file.is_file())
        return digest([(file.relative_to(path).as_posix(), file_digest(file)) for file in files])
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def fingerprint(module: str) -> str:
    """A hash of a module's code and of all the repsys code that it imports."""
    return digest([(name, _read(name).digest) for name in sorted(dependencies(module))])


@cache
def is_unedited(module: str) -> bool:
    """Whether the files behind the module's fingerprint are as this process first saw them."""
    paths = map(_path, dependencies(module))
    return bool(dependencies(module)) and all(
        (SOURCE_ROOT / path).is_file() and (SOURCE_ROOT / path).read_bytes() == sources()[path]
        for path in paths
    )


def dependencies(module: str) -> set[str]:
    """The module and the repsys modules that it imports, however indirectly. None is run."""
    found: set[str] = set()
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name not in found and name not in _NOT_FINGERPRINTED and _path(name) in sources():
            found.add(name)
            waiting += _read(name).imports
    return found


@cache
def sources() -> dict[str, bytes]:
    """The package's code by path, read once: a process sees no edit that is made while it runs."""
    files = (file for file in (SOURCE_ROOT / "repsys").rglob("*") if file.suffix in _CODE_SUFFIXES)
    return {
        file.relative_to(SOURCE_ROOT).as_posix(): file.read_bytes()
        for file in sorted(files)
        if file.is_file()  # Some editors leave lock files, which are broken links named *.py.
    }


def templates(module: str) -> dict[str, str]:
    """The text of each file in the folder `templates` beside a module, by the file's name."""
    folder = f"{_path(module).rpartition('/')[0]}/templates/"
    found = (path for path in sources() if path.startswith(folder))
    return {path.removeprefix(folder): sources()[path].decode() for path in found}


def _path(module: str) -> str:
    stem = module.replace(".", "/")
    return f"{stem}.py" if f"{stem}.py" in sources() else f"{stem}/__init__.py"


@cache
def _read(module: str) -> _Module:
    """The hash of one module's own code, and the names that it imports."""
    path = _path(module)
    imports: list[str] = []
    outline = _outline(ast.parse(sources()[path], str(SOURCE_ROOT / path)), imports)
    return _Module(digest(outline), imports)


def _outline(node: Any, imports: list[str]) -> Any:
    """The syntax tree as nested lists, which are the same in every version of Python.

    Each name that the code imports is appended to `imports`. For `from a import b` these are a and
    a.b, since b may be a module.
    """
    if isinstance(node, list):
        return [_outline(item, imports) for item in node if not _is_docstring(item)]
    if not isinstance(node, ast.AST):
        return node
    if isinstance(node, ast.Constant):
        return ascii(node.value)
    if isinstance(node, ast.JoinedStr):  # Some Pythons put empty strings in an f-string's tree.
        node.values = [item for item in node.values if getattr(item, "value", None) != ""]
    elif isinstance(node, ast.Import):
        imports += [alias.name for alias in node.names]
    elif isinstance(node, ast.ImportFrom):
        imports += [f"{node.module}", *(f"{node.module}.{alias.name}" for alias in node.names)]
    fields = [(name, value) for name, value in ast.iter_fields(node) if value not in (None, [])]
    return [type(node).__name__, *([name, _outline(value, imports)] for name, value in fields)]


def _is_docstring(node: Any) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
