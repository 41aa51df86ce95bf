"""A hash of a user's function and all that it reaches, which says when to recompute its cells.

We walk live objects, so a function from a file and one from a notebook are treated alike. Code is
hashed as bytecode, which comments, docstrings and formatting do not change. Installed packages
count only by name. The user's own functions, classes and modules are followed, and any other value
counts by its content. Text that names a file counts together with that file's content.
"""

import copyreg
import dis
import hashlib
import importlib.util
import re
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from repsys.provenance.fingerprint import file_digest

# With these, code can run other code that no walk would find.
_DYNAMIC = {"eval", "exec", "globals", "__import__", "import_module", "run_path", "run_module"}
_DYNAMIC |= {"exec_module", "get_ipython", "reload"}
_PLAIN = (type(None), bool, int, float, complex, str, type(...))
# These attributes of a module or a class describe it, and do not change what it does.
_DESCRIPTIVE = {
    *("__builtins__", "__cached__", "__doc__", "__file__", "__loader__", "__path__", "__spec__"),
    *("__dict__", "__firstlineno__", "__module__", "__weakref__", "__warningregistry__"),
    *("__annotations__", "__dataclass_fields__", "__dataclass_params__", "_abc_impl"),
}


class Hasher:
    """Hashes objects, and notes the user's files and modules that it meets on the way."""

    def __init__(self) -> None:
        self.files: set[str] = set()
        self.imported: dict[str, ModuleType] = {}  # the user's modules that the code uses
        self.defining: set[str] = set()  # the modules that define its functions and classes
        self.blind_spot: str | None = None  # why the hash cannot be trusted, if so
        self._seen: dict[int, tuple[Any, str]] = {}

    def digest(self, value: Any) -> str:
        """A hash of the value and of all that it reaches. A short value stands for itself."""
        if isinstance(value, str | Path) and (content := digest_if_file(value)):
            return f"{value!r} {content}"
        if type(value) in _PLAIN:
            return repr(value)
        if type(value) in (bytes, bytearray):
            return hashlib.blake2b(value).hexdigest()
        if id(value) not in self._seen:
            # The entry ends a cycle, and holds the value so that no other one can take its id.
            self._seen[id(value)] = value, f"cycle {len(self._seen)}"
            try:
                text = repr(list(map(self.digest, self._contents(value))))
            except Exception:
                self.blind_spot, text = (
                    f"it uses a {type(value).__name__}, which cannot be compared",
                    "",
                )
            self._seen[id(value)] = (
                value,
                hashlib.blake2b(text.encode(), digest_size=12).hexdigest(),
            )
        return self._seen[id(value)][1]

    def _contents(self, value: Any) -> Iterator[Any]:
        """All that decides how the value behaves."""
        yield type(value).__qualname__
        if type(value) in (tuple, list):
            yield from value
        elif type(value) is dict:
            yield from value.items()
        elif type(value) in (set, frozenset):
            yield from sorted(map(self.digest, value))
        elif isinstance(value, CodeType):
            yield from _instructions(value)
        elif isinstance(value, FunctionType):
            yield from self._function(value)
        elif isinstance(value, ModuleType | type):
            yield from self._namespace(value)
        elif isinstance(value, property):
            yield from (value.fget, value.fset, value.fdel)
        elif type(value).__name__.endswith("_descriptor"):  # a slot of a class
            yield value.__qualname__
        elif hasattr(value, "__wrapped__") and not _is_own(type(value)):  # cached, or compiled
            yield from (value.__wrapped__, getattr(value, "targetoptions", None))
        else:  # Any other object counts by what pickle would save of it.
            special = copyreg.dispatch_table.get(type(value))
            recipe = special(value) if special else value.__reduce_ex__(4)
            yield from (list(it) if isinstance(it, Iterator) else it for it in recipe)

    def _function(self, function: FunctionType) -> Iterator[Any]:
        """Its code, defaults and closure, and the globals and modules that the code names."""
        code = function.__code__
        if is_installed(code.co_filename):
            yield from (function.__globals__.get("__name__"), code.co_qualname)
            if "<locals>" in code.co_qualname:  # A decorator's wrapper may hold the user's code.
                yield from (cell.cell_contents for cell in function.__closure__ or ())
            return
        self.files.add(code.co_filename)
        self.defining.add(function.__module__)
        yield from (code, function.__defaults__, function.__kwdefaults__, vars(function))
        yield from (cell.cell_contents for cell in function.__closure__ or ())
        for steps in map(list, map(dis.get_instructions, _nested(code))):
            for number, step in enumerate(steps):
                name = step.argval
                if step.opname.startswith(("LOAD_", "IMPORT_FROM")) and step.opcode in dis.hasname:
                    if name in _DYNAMIC or (name == "modules" and "sys" in code.co_names):
                        self.blind_spot = f"it uses {name}, and so may run any code"
                    if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                        yield function.__globals__.get(name)
                elif step.opname == "IMPORT_NAME":
                    level, names = (it.argval for it in steps[number - 2 : number])
                    if not level and importlib.util.find_spec(name.partition(".")[0]) is None:
                        self.blind_spot = f"it imports {name}, which is not on the import path yet"
                    yield _import_own(name, function.__globals__, names, level)

    def _namespace(self, owner: ModuleType | type) -> Iterator[Any]:
        """All that a module or a class of the user's defines, or else just its name."""
        if not _is_own(owner):
            yield from (getattr(owner, "__module__", None), owner.__name__)
            return
        if isinstance(owner, ModuleType):
            self.imported[owner.__name__] = owner
            if not (getattr(owner, "__file__", None) or ".py").endswith(".py"):  # an extension
                yield Path(str(owner.__file__)).read_bytes()
        else:
            self.defining.add(owner.__module__)
            yield owner.__bases__
        yield from (item for item in list(vars(owner).items()) if item[0] not in _DESCRIPTIVE)


def digest_if_file(text: str | Path) -> str | None:
    """A hash of the file that the text names, if there is one."""
    try:
        return file_digest(Path(text)) if Path(text).is_file() else None
    except OSError:
        return None


@cache
def is_installed(file: str) -> bool:
    """Whether a file belongs to Python, an installed package or repsys, and not to the user."""
    path = Path(file)
    folders = (Path(sysconfig.get_path("stdlib")), Path(__file__).parents[1])
    in_packages = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    if in_packages or file.startswith("<frozen") or any(map(path.is_relative_to, folders)):
        return True
    # `pip install --target` puts packages in a folder of any name, perhaps beside the user's files.
    on_path = {Path(entry).absolute() for entry in sys.path}
    places = (place for place in (path, *path.parents) if place.parent in on_path)
    return any(place.name in _installed_in(place.parent) for place in places)


@cache
def _installed_in(folder: Path) -> set[str]:
    """The names of the packages and files that an installer has put directly into the folder."""
    records = (path.read_text("utf-8", "replace") for path in folder.glob("*.dist-info/RECORD"))
    return {name for text in records for name in re.findall(r"(?m)^[^/,\n]+", text)}


def _is_own(owner: ModuleType | type) -> bool:
    """Whether a module, or the module of a class, is the user's."""
    module = owner if isinstance(owner, ModuleType) else sys.modules.get(owner.__module__)
    if module is None or module.__name__ == "__main__":
        return True
    files = [getattr(module, "__file__", None), *vars(module).get("__path__", [])]
    return any(file and not is_installed(file) for file in files)


def _import_own(name: str, scope: dict[str, Any], names: Any, level: int) -> ModuleType | None:
    """The module that an import inside a function will give, if it is the user's."""
    if not level:
        spec = importlib.util.find_spec(name.partition(".")[0])
        files = [spec.origin, *(spec.submodule_search_locations or [])] if spec else []
        if not any(file and Path(file).exists() and not is_installed(file) for file in files):
            return None
    return __import__(name, scope, None, names or (), level)


def _nested(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of all the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _instructions(code: CodeType) -> Iterator[Any]:
    """What the code does, without its line numbers, its name and its docstring."""
    yield from (code.co_varnames, code.co_argcount, code.co_kwonlyargcount, code.co_exceptiontable)
    for step in dis.get_instructions(code):
        is_constant = step.arg is not None and step.opcode in dis.hasconst
        yield from (step.opname, code.co_consts[step.arg or 0] if is_constant else step.argval)
