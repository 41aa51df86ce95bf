"""Pickling a user's code by value, for a process that cannot import it."""

import functools
import io
import marshal
import sys
from collections.abc import Iterable
from types import CodeType
from typing import Any

import cloudpickle


def dumps_by_value(value: object, modules: Iterable[str]) -> bytes:
    """The pickle holds the code itself of these modules, of a notebook, and of unimported files."""
    loaded = [sys.modules[name] for name in modules if name in sys.modules and name != "__main__"]
    for module in loaded:
        cloudpickle.register_pickle_by_value(module)
    try:
        _Pickler(file := io.BytesIO()).dump(value)
    finally:
        for module in loaded:
            cloudpickle.unregister_pickle_by_value(module)
    return file.getvalue()


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):  # cloudpickle drops its file's name, which tracebacks need.
            return marshal.loads, (marshal.dumps(value),)
        if isinstance(value, functools._lru_cache_wrapper):  # cloudpickle saves only its name.
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)
