"""Belief propagation and the cavity method for reputation systems.

The names in `__all__` are the whole Python interface; the submodules are private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from repsys.provenance.release import VERSION
from repsys.support.errors import InputError

if TYPE_CHECKING:
    from repsys.api.functions import (
        boundary,
        cavity,
        fields,
        learn,
        plant,
        simulate,
        solve,
        spectrum,
    )
    from repsys.api.plotting import plot
    from repsys.api.sweeping import stored_cells, sweep
    from repsys.pipeline.config.workflow_files import RULES
    from repsys.ratings.compare import compare
    from repsys.ratings.generate import generate
    from repsys.ratings.infer import infer

__version__ = VERSION
__all__ = [
    "RULES",
    "InputError",
    "boundary",
    "cavity",
    "compare",
    "fields",
    "generate",
    "infer",
    "learn",
    "plant",
    "plot",
    "simulate",
    "solve",
    "spectrum",
    "stored_cells",
    "sweep",
]

_HOMES = {
    **dict.fromkeys(["boundary", "cavity", "learn", "simulate", "spectrum"], "api.functions"),
    **dict.fromkeys(["fields", "plant", "solve"], "api.functions"),
    **dict.fromkeys(["stored_cells", "sweep"], "api.sweeping"),
    "plot": "api.plotting",
    **{name: f"ratings.{name}" for name in ("compare", "generate", "infer")},
    "RULES": "pipeline.config.workflow_files",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command line starts quickly."""
    if name not in _HOMES:
        raise AttributeError(f"module 'repsys' has no attribute {name!r}")
    return getattr(importlib.import_module(f"repsys.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
