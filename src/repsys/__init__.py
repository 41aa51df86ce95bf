"""Belief propagation and the cavity method for reputation systems.

The names in `__all__` are the whole Python interface; the submodules are private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from repsys.errors import InputError
from repsys.release import VERSION

if TYPE_CHECKING:
    from repsys.api import boundary, cavity, learn, simulate, spectrum
    from repsys.pipeline.bundle import RULES
    from repsys.ratings.compare import compare
    from repsys.ratings.generate import generate
    from repsys.ratings.infer import infer
    from repsys.sweeping import plot, stored_cells, sweep

__version__ = VERSION
__all__ = [
    "RULES",
    "InputError",
    "boundary",
    "cavity",
    "compare",
    "generate",
    "infer",
    "learn",
    "plot",
    "simulate",
    "spectrum",
    "stored_cells",
    "sweep",
]

_HOMES = {
    **dict.fromkeys(["boundary", "cavity", "learn", "simulate", "spectrum"], "api"),
    **dict.fromkeys(["plot", "stored_cells", "sweep"], "sweeping"),
    **{name: f"ratings.{name}" for name in ("compare", "generate", "infer")},
    "RULES": "pipeline.bundle",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts quickly."""
    if name not in _HOMES:
        raise AttributeError(f"module 'repsys' has no attribute {name!r}")
    return getattr(importlib.import_module(f"repsys.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
