"""Parameters whose values are a user's functions or graphs, which tables show as text."""

import itertools
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

from pydantic import Field

from repsys.cells import KINDS, Cell
from repsys.cells.given_graph import GraphObject
from repsys.cells.options import with_fields
from repsys.cells.pieces import ADVERSARY_NAMES
from repsys.cells.user_functions import (
    SIGNATURES,
    UserFunction,
    from_file,
    from_python,
    is_in_a_file,
    option_type,
)
from repsys.inference.methods import METHODS
from repsys.model.topologies import TOPOLOGIES
from repsys.support.errors import InputError

_RESERVED = {"kind", "results", "cores", "json", "help", "network", "seconds", "code", "version"}
_OUR_NAMES = {"topology": [*TOPOLOGIES, "file"], "adversary": ADVERSARY_NAMES, "method": METHODS}


def attach(kind: object, values: Mapping[str, Any], place: Callable[[str], str] = str) -> dict:
    """The parameters of a cell or a study, with each function or graph attached to its text.

    A function becomes a `UserFunction`, and a graph a `GraphObject`. A list of them is an axis.
    This is the only place where a user's file of code is run.
    """
    attached = dict(values)
    for name in (*SIGNATURES, "graph"):
        given: Any = values.get(name)
        taken: set[str] = set()
        if name == "graph" and isinstance(given, Iterator):
            given = list(given)
        is_axis = isinstance(given, list | tuple) and not (name == "graph" and _holds_pairs(given))
        try:
            items = [_attach(kind, name, it, taken) for it in (given if is_axis else [given])]
        except InputError as error:
            raise InputError(f"{place(name)}: {error}") from None
        if any(isinstance(item, UserFunction | GraphObject) for item in items):
            attached[name] = items if is_axis else items[0]
    return attached


def attached_in(values: Mapping[str, Any]) -> list[UserFunction | GraphObject]:
    """The functions and graphs among the parameters of a cell or a study."""
    items = (
        it for value in values.values() for it in (value if isinstance(value, list) else [value])
    )
    return [item for item in items if isinstance(item, UserFunction | GraphObject)]


def kind_for(kind: str, values: Mapping[str, Any]) -> type[Cell]:
    """The kind's class, with the options of the user's functions among these parameters."""
    functions = tuple(it for it in attached_in(values) if isinstance(it, UserFunction))
    return _with_own_options(KINDS[kind], functions, tuple(map(id, functions)))


def _attach(kind: object, parameter: str, value: Any, taken: set[str]) -> Any:
    if isinstance(value, UserFunction | GraphObject):
        return value
    if parameter == "graph":
        if (
            kind != "simulate"
            or isinstance(value, str | os.PathLike)
            or not isinstance(value, Iterable)
        ):
            return value
        graph = GraphObject(_unused(type(value).__name__, taken))
        graph.source = value
        return graph
    if not (callable(value) or is_in_a_file(value)):
        return value
    if kind != "simulate":
        raise InputError(f"only simulate takes a function of your own, and {kind} does not")
    if is_in_a_file(value):
        return from_file(value, parameter)
    name = getattr(getattr(value, "func", value), "__name__", type(value).__name__).strip("<>")
    if name in _OUR_NAMES[parameter]:
        raise InputError(f"repsys has a {parameter} called {name}: give your function another name")
    return from_python(value, parameter, _unused(name, taken))


def _unused(name: str, taken: set[str]) -> str:
    """The name, with a number if another value on the same axis has it."""
    numbered = (name if k == 1 else f"{name} {k}" for k in itertools.count(1))
    taken.add(free := next(text for text in numbered if text not in taken))
    return free


def _holds_pairs(items: Any) -> bool:
    """Whether a list is one graph's edges, and not an axis of graphs."""
    first: Any = items[0] if items else None
    is_row = isinstance(first, list | tuple) or getattr(first, "ndim", None) == 1
    # An edge may have more than its two ends, such as networkx's dict of attributes.
    return is_row and all(isinstance(it, str) or not isinstance(it, Iterable) for it in first[:2])


@lru_cache(maxsize=64)
def _with_own_options(
    kind: type[Cell], functions: tuple[UserFunction, ...], ids: tuple[int, ...]
) -> type[Cell]:
    """`ids` keep two versions of one function apart in the cache."""
    for parameter in SIGNATURES:
        fields, takers = {}, dict[str, list[Any]]()
        for function in (it for it in functions if it.parameter == parameter):
            for name, argument in function.options.items():
                # Tables and plots make further columns' names with these endings.
                is_result = name in kind.results or name.endswith(("_se", "_sd", "_other"))
                is_unusable = name.startswith(("_", "model_")) or hasattr(kind, name)
                if name in kind.model_fields or name in _RESERVED or is_result or is_unusable:
                    owner = f"the {kind.options[name][0]}" if name in kind.options else "repsys"
                    owner = "repsys" if name in KINDS[kind.kind].model_fields else owner
                    raise InputError(
                        f"{function.label} has an argument {name}, but {owner} uses that name: "
                        "rename the argument"
                    )
                takers.setdefault(name, []).append(function)
                meaning = f"for {', '.join(takers[name])} (default: {argument.default})"
                # Each function checks the value itself. A boolean needs its type to become a flag.
                is_flag = all(option_type(it.options[name]) is bool for it in takers[name])
                fields[name] = (bool | None if is_flag else Any, Field(None, description=meaning))
        kind = with_fields(kind, parameter, fields, takers) if fields else kind
    return kind
