"""The `kernel` decorator: numba's njit, with a disk cache that can be trusted.

numba's own cache misses edits to a kernel called from another module, and concurrent writers can
corrupt it. So each state of the source, on each kind of CPU, gets a cache folder of its own.
There is no fastmath: a kernel rounds alike on every CPU, whatever its vector width.
"""

import os
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
import numba

from repsys.fingerprint import digest, fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first call. Division by zero follows IEEE, which lets LLVM vectorise loops."""
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_root() / fingerprint(function.__module__))
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy")(function))
    finally:
        numba.config.CACHE_DIR = users_folder


@cache
def cache_root() -> Path:
    """Where this CPU's compiled kernels live: under NUMBA_CACHE_DIR, or the user's cache."""
    home = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    cpu = numba.config.CPU_NAME or llvm.get_host_cpu_name()
    features = numba.config.CPU_FEATURES or llvm.get_host_cpu_features().flatten()
    folder = os.environ.get("NUMBA_CACHE_DIR") or home
    return Path(folder) / "repsys" / f"{cpu}-{digest([features, numba.__version__])}"
