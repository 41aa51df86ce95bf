"""A disk cache of compiled kernels that can be trusted.

numba's own cache misses edits to a kernel called from another module, and concurrent writers can
corrupt its index. Ours has no index: a file is named by a hash of all that its code depends on, and
begins with a checksum. It plugs into a private part of numba, so whatever goes wrong in here ends
in plain compilation.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from inspect import signature as signature_of
from pathlib import Path
from typing import Any

import numba

from repsys.provenance.fingerprint import digest, fingerprint, is_unedited
from repsys.support import progress
from repsys.support.files import atomic_path, cache_home

_CHECKSUM_BYTES = 32


def with_disk_cache(dispatcher: Any) -> Any:
    """Give a numba function our cache, unless numba has changed or its source was just edited."""
    if _numba_takes_our_cache() and is_unedited(dispatcher.py_func.__module__):
        wanted = os.environ.get("NUMBA_CACHE_DIR")
        if home := cache_home(Path(wanted) if wanted else None):
            dispatcher._cache = _DiskCache(dispatcher.py_func, home / "repsys")
    return dispatcher


@cache
def _numba_takes_our_cache() -> bool:
    """Whether numba asks no more of a cache than ours offers."""
    try:
        theirs = type(vars(numba.njit(lambda: None))["_cache"])
        return all(
            hasattr(_DiskCache, name)
            and (
                not callable(method := getattr(theirs, name))
                or len(signature_of(method).parameters)
                == len(signature_of(getattr(_DiskCache, name)).parameters)
            )
            for name in dir(theirs)
            if not name.startswith("_")
        )
    except Exception:
        return False


class _DiskCache:
    """The cache of one function, with the methods that numba calls on its own caches."""

    cache_path = Path()

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        self.function, self.cache_path = function, folder

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled kernel, or None, after which numba compiles it."""
        with suppress(Exception):
            from numba.core.compiler import CompileResult
            from numba.core.runtime import rtsys

            path = self._path(signature, context)
            content = path.read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == _checksum(path, payload):
                rtsys.initialize(context)  # all that loading needs; numba's own set-up takes 0.4 s
                return CompileResult._rebuild(context, *pickle.loads(payload))
        progress.announce(progress.COMPILING)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # a full or read-only cache, too, costs only time
            from numba.core.serialize import dumps

            # Code that reads a large global array holds its address, which is valid only in this
            # process. numba's own cache refuses such code too.
            if compiled.library.has_dynamic_globals:
                return
            path = self._path(signature, compiled.target_context)
            payload = dumps(compiled._reduce())
            self.cache_path.mkdir(parents=True, exist_ok=True)
            with atomic_path(path) as partial:
                partial.write_bytes(_checksum(path, payload) + payload)

    def enable(self) -> None:
        """numba requires this method and the next two. Our cache needs none of them."""

    def disable(self) -> None: ...

    def flush(self) -> None: ...

    def _path(self, signature: Any, context: Any) -> Path:
        module, cpu = self.function.__module__, context.codegen().magic_tuple()
        tools = [numba.__version__, sys.version, os.environ.get("NUMBA_BOUNDSCHECK")]
        identity = digest([fingerprint(module), str(signature), cpu, tools])
        return self.cache_path / f"{module}.{self.function.__qualname__}-{identity}"


def _checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + payload).digest()
