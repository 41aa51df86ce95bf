"""Importing a user's files as they are now, and leaving the loaded modules as they were."""

import importlib
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from repsys.provenance.function_digest import is_installed


def empty_module(path: Path) -> tuple[ModuleType, list[Path]]:
    """A module in which to run the file, and the folders in which its imports are to be found."""
    root = next(folder for folder in path.parents if not (folder / "__init__.py").exists())
    package = ".".join(path.parent.relative_to(root).parts)
    module = ModuleType(f"{package}.repsys_user_{path.stem}".lstrip("."))
    module.__file__, module.__package__ = str(path), package
    return module, list(dict.fromkeys([path.parent, root]))


@contextmanager
def importable(modules: Mapping[str, ModuleType]) -> Iterator[None]:
    """Let `import` give these modules for a while."""
    before = {name: sys.modules[name] for name in modules if name in sys.modules}
    sys.modules.update(modules)
    try:
        yield
    finally:
        for name in modules:
            sys.modules.pop(name, None)
        sys.modules.update(before)


@contextmanager
def importing_afresh(folders: Sequence[Path]) -> Iterator[None]:
    """Import the modules in these folders anew, so that edits count, and forget them after."""
    path, bytecode = list(sys.path), sys.dont_write_bytecode
    files = _users_modules()
    inside = [name for name in files if any(map(files[name].is_relative_to, folders))]
    loaded = {name: sys.modules.pop(name) for name in inside}
    kept = set(sys.modules)
    sys.path[:0] = map(str, folders)
    # Python dates its cached bytecode in whole seconds, and so could miss a quick edit.
    sys.dont_write_bytecode = True
    importlib.invalidate_caches()
    try:
        yield
    finally:
        sys.path[:], sys.dont_write_bytecode = path, bytecode
        for name in _users_modules().keys() - kept:
            del sys.modules[name]
        sys.modules.update(loaded)


def _users_modules() -> dict[str, Path]:
    """The file of each loaded module that is the user's, apart from a running script."""
    files = {}
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if isinstance(file, str) and name != "__main__" and not is_installed(file):
            files[name] = Path(file)
    return files
