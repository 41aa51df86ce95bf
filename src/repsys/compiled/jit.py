"""The `kernel` decorator: numba's njit, put off until the first call.

So a module of kernels is light to import, and planning a study never loads numba.
There is no fastmath, so a kernel rounds alike on every CPU, whatever its vector width.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from repsys.provenance.fingerprint import sources

sources()  # now, so that the kernel cache can tell an edit that is made after the import

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "nogil": True}

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first call. Division by zero follows IEEE, which lets LLVM vectorise loops."""
    return cast(Function, _Kernel(function, allocates=True))


def bare_kernel(function: Function) -> Function:
    """A kernel that makes no array. It counts no references, so it compiles and runs faster."""
    return cast(Function, _Kernel(function, allocates=False))


def dispatcher(function: Callable[..., Any], allocates: bool, **options: Any) -> Any:
    """numba's njit, with our options. The one for reference counts is private, and may go."""
    import numba

    if hasattr(getattr(numba.core.cpu, "CPUTargetOptions", None), "_nrt"):
        options["_nrt"] = allocates
    return numba.njit(**_OPTIONS, **options)(function)


class _Kernel:
    def __init__(self, function: Callable[..., Any], allocates: bool) -> None:
        self.py_func, self.allocates = function, allocates
        functools.update_wrapper(self, function)

    @functools.cached_property
    def compiled(self) -> Any:
        from repsys.compiled.kernel_cache import with_disk_cache

        return with_disk_cache(dispatcher(self.py_func, self.allocates))

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.compiled(*arguments, **keywords)

    @property
    def _numba_type_(self) -> Any:
        """What numba takes this for when another kernel calls it."""
        import numba

        return numba.typeof(self.compiled)
