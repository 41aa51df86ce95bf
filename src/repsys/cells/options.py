"""A piece's options, which become parameters of the cells that can run it.

An option is a keyword-only argument with a default, in one of the piece's functions:

    def infer(batch, planted, assumed, run, *, damping: Damping = 0.0): ...

    Damping = Annotated[float, Field(ge=0, lt=1, description="…")]

Its flag, help, validation, schema, place in the key and column all follow from that.
"""

import inspect
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from types import NoneType
from typing import TYPE_CHECKING, Annotated, Any, TypeVar, get_args, get_origin

from pydantic import Field, create_model

from repsys.support.validation import Count, Real

if TYPE_CHECKING:
    from repsys.cells.base import Cell

CellClass = TypeVar("CellClass", bound="type[Cell]")
Piece = TypeVar("Piece")  # a function, or a record that holds functions
Declaration = tuple[Any, Any]  # a field, as pydantic's `create_model` takes it

_BOUNDS = ("ge", "gt", "le", "lt")


def options_of(piece: Any) -> dict[str, inspect.Parameter]:
    """The options that a piece declares, by name."""
    functions = [piece] if callable(piece) else filter(callable, piece)
    arguments = (argument for function in functions for argument in _keywords(function))
    return {it.name: it for it in arguments if it.default is not it.empty}


def bind(piece: Piece, values: Mapping[str, Any]) -> Piece:
    """The piece, with each of its functions given the values of the options that it names."""

    def bound(item: Any) -> Any:
        named = {it.name: values[it.name] for it in _keywords(item) if it.name in values}
        return partial(item, **named) if named else item

    if callable(piece):
        return bound(piece)
    record: Any = piece
    return record._make(bound(item) if callable(item) else item for item in record)


def with_options(**registries: Mapping[str, Any]) -> Callable[[CellClass], CellClass]:
    """Decorate a kind of cell, to give it the options of the pieces that its parameters name."""

    def decorate(kind: Any) -> Any:
        for parameter, pieces in registries.items():
            declared: dict[str, inspect.Parameter] = {}
            takers: dict[str, list[str]] = {}
            for name, piece in pieces.items():
                for option, argument in options_of(piece).items():
                    if option in kind.model_fields or declared.get(option, argument) != argument:
                        raise TypeError(
                            f"the option {option} of the {parameter} {name} is declared "
                            "differently elsewhere: rename it, or share its annotation and default"
                        )
                    declared[option] = argument
                    takers.setdefault(option, []).append(name)
            fields = {name: _declare(it, takers[name]) for name, it in declared.items()}
            kind = with_fields(kind, parameter, fields, takers)
        return kind

    return decorate


def with_fields(
    kind: CellClass, parameter: str, fields: dict[str, Declaration], takers: dict[str, list[str]]
) -> CellClass:
    """A subclass with further options. `takers` names, for each, the pieces that take it."""
    definitions: dict[str, Any] = fields
    subclass: Any = create_model(
        kind.__name__,
        __base__=kind,
        __module__=kind.__module__,
        __doc__=kind.__doc__,
        **definitions,
    )
    subclass.options = {**kind.options, **{name: (parameter, takers[name]) for name in takers}}
    defaults = {name: field.default for name, (_, field) in fields.items()}
    subclass.omitted_from_key = {**kind.omitted_from_key, **defaults}
    if parameter == "method":  # All methods see the same instances, so comparisons are paired.
        subclass.omitted_from_seed = kind.omitted_from_seed | fields.keys()
    _put_options_after_their_piece(subclass)
    return subclass


def _put_options_after_their_piece(kind: "type[Cell]") -> None:
    """Reorder the fields, and so the columns. Pydantic reads their order only on first use."""
    fields = kind.model_fields
    for parameter in [name for name in fields if name not in kind.options]:
        own = [name for name, (owner, _) in kind.options.items() if owner == parameter]
        for name in (parameter, *own):
            fields[name] = fields.pop(name)


@lru_cache(maxsize=256)  # planning asks thousands of times
def _keywords(function: Callable[..., Any]) -> list[inspect.Parameter]:
    arguments = inspect.signature(function).parameters.values()
    return [argument for argument in arguments if argument.kind is argument.KEYWORD_ONLY]


def _declare(argument: inspect.Parameter, takers: list[str]) -> Declaration:
    """The field for an option. Its numbers may be spelt as YAML and shells spell them."""
    hint, field = argument.annotation, Field()
    if get_origin(hint) is Annotated:
        hint, *_, field = get_args(hint)
    hint = next((it for it in get_args(hint) if isinstance(it, type) and it is not NoneType), hint)
    bounds = {
        it: getattr(rule, it) for rule in field.metadata for it in _BOUNDS if hasattr(rule, it)
    }
    hint = {float: Real, int: Count}.get(hint, hint)
    hint = Annotated[hint, Field(**bounds)] if bounds else hint
    meaning = f"for {', '.join(takers)}: {field.description or argument.name}"
    return hint | None if argument.default is None else hint, Field(
        argument.default, description=meaning
    )
