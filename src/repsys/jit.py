"""The `kernel` decorator: numba's njit, with a disk cache that can be trusted.

numba's own cache misses edits to a kernel called from another module, and concurrent writers can
corrupt its index. Ours has no index: a file is named by a hash of all that its code depends on.
There is no fastmath, so a kernel rounds alike on every CPU, whatever its vector width.
"""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from repsys.files import atomic_path
from repsys.fingerprint import digest, fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first call. Division by zero follows IEEE, which lets LLVM vectorise loops."""
    compiled: Any = numba.njit(error_model="numpy")(function)
    compiled._cache = _DiskCache(function)
    return cast(Function, compiled)


class _DiskCache(NullCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
        self.folder = Path(os.environ.get("NUMBA_CACHE_DIR") or home) / "repsys"
        self.name = f"{function.__module__}.{function.__qualname__}"
        self.source = fingerprint(function.__module__)

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that loading needs; numba's own set-up takes 0.4 s
        try:
            payload = pickle.loads(self._path(signature, context).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        return CompileResult._rebuild(context, *payload)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full or read-only cache costs time, nothing else
            self.folder.mkdir(parents=True, exist_ok=True)
            with atomic_path(self._path(signature, compiled.target_context)) as partial:
                partial.write_bytes(dumps(compiled._reduce()))

    def _path(self, signature: Any, context: Any) -> Path:
        cpu = context.codegen().magic_tuple()
        tools = [numba.__version__, sys.version, os.environ.get("NUMBA_BOUNDSCHECK")]
        return self.folder / f"{self.name}-{digest([self.source, str(signature), cpu, tools])}"
