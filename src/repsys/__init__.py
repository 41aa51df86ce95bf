"""Belief propagation and the cavity method for reputation systems.

The names in `__all__` are the whole Python interface; the submodules are private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from repsys.errors import InputError
from repsys.release import VERSION

if TYPE_CHECKING:
    from repsys.api import boundary, cavity, learn, simulate, spectrum
    from repsys.ratings.compare import compare
    from repsys.ratings.generate import generate
    from repsys.ratings.infer import infer

__version__ = VERSION
__all__ = [
    "InputError",
    "boundary",
    "cavity",
    "compare",
    "generate",
    "infer",
    "learn",
    "simulate",
    "spectrum",
]


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'repsys' has no attribute {name!r}")
    module = f"ratings.{name}" if name in ("compare", "generate", "infer") else "api"
    return getattr(importlib.import_module(f"repsys.{module}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
