"""The decorators that turn a Python function into a kernel, which numba compiles.

They act like `numba.njit`, but import numba only when a kernel is first called. So a module of
kernels is quick to import, and planning a study never loads numba. We do not use fastmath, so a
kernel rounds alike on every CPU, whatever its vector width.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from repsys.provenance.fingerprint import sources

# Read the package's source now, so that the kernel cache notices a file that is edited later.
sources()

# With NumPy's error model a division by zero raises nothing, which lets LLVM vectorise loops.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True, "nogil": True}

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile the function on its first call, or load it from the disk cache."""
    return cast(Function, _Kernel(function, allocates=True))


def bare_kernel(function: Function) -> Function:
    """Like `kernel`, for a function that allocates no array.

    numba then counts no references to arrays. So the function compiles and runs faster, and it
    can pass records of arrays around for free.
    """
    return cast(Function, _Kernel(function, allocates=False))


def dispatcher(function: Callable[..., Any], allocates: bool, **options: Any) -> Any:
    """`numba.njit` with our options. It counts references only if the function `allocates`."""
    import numba

    # The switch for reference counts is private to numba, so a later version may lack it.
    if hasattr(getattr(numba.core.cpu, "CPUTargetOptions", None), "_nrt"):
        options["_nrt"] = allocates
    return numba.njit(**_OPTIONS, **options)(function)


class _Kernel:
    """A stand-in for numba's compiled function, which it creates when first needed."""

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
        """numba reads this when one kernel calls another, and so finds the compiled function."""
        import numba

        return numba.typeof(self.compiled)
