"""Number types that forgive how YAML and shells spell numbers, and readable validation errors."""

import difflib
from collections.abc import Callable, Collection, Iterable
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, ValidationError

from repsys.support.errors import InputError

Model = TypeVar("Model", bound=BaseModel)


def _not_boolean(value: Any) -> Any:
    """Refuse true and false, which pydantic would take for 1 and 0."""
    if isinstance(value, bool):
        raise ValueError(f"should be a number, not {str(value).lower()}")
    return value


def _parse_count(value: Any) -> Any:
    """Read text such as "3e3" as a number. Pydantic then checks that it is whole."""
    if isinstance(value, str) and not value.strip().isdecimal():
        try:
            return float(value)
        except ValueError:
            return value
    return _not_boolean(value)


def rounded(value: float) -> float:
    """Round to 14 digits, so that 0.5 + 7 × 0.01 equals 0.57. Also turn −0.0 into 0.0."""
    return float(f"{value:.14g}") + 0.0


# A Real is finite and rounded, so it can go into a cell's key. A Number is taken as it is given.
Real = Annotated[
    float, Field(allow_inf_nan=False), BeforeValidator(_not_boolean), AfterValidator(rounded)
]
Number = Annotated[float, BeforeValidator(_not_boolean)]
Count = Annotated[int, BeforeValidator(_parse_count)]


def validate(model: type[Model], values: Any, place: Callable[[str], str] = str) -> Model:
    """Build a pydantic model, or raise an InputError about one of its faults.

    `place` turns the key at fault into the name that the user knows it by: see `within` and
    `as_flag`.
    """
    try:
        return model.model_validate(values)
    except ValidationError as error:
        # A misspelt key also shows as a missing one, and is the more useful to hear about.
        problem = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
    key = ".".join(map(str, problem["loc"]))
    if problem["type"] == "extra_forbidden":
        cause = unknown("key", key, model.model_fields)
    elif problem["type"] == "missing":
        cause = "is required"
    elif problem["type"] == "value_error":
        cause = str(problem["ctx"]["error"])
    else:
        cause = f"{problem['msg'].removeprefix('Input ')} (got {_brief(problem['input'])})"
    raise InputError(f"{place(key)}: {cause}" if place(key) else cause)


def _brief(value: object) -> str:
    """The value for an error message, or only its type if it would not fit on a line."""
    text = repr(value)
    return text if len(text) <= 80 and "\n" not in text else f"a {type(value).__name__}"


def within(section: str) -> Callable[[str], str]:
    """Name a key by its path in the config."""
    return lambda key: f"{section}.{key}" if key else section


def as_flag(key: str) -> str:
    """Name a key as the command line does."""
    return f"--{key.replace('_', '-')}" if key else ""


def refuse_unknown_keys(
    keys: Iterable[str], known: Collection[str], place: Callable[[str], str] = str
) -> None:
    """Raise an InputError about the first of the keys that is not known, if there is one."""
    for key in keys:
        if key not in known:
            raise InputError(f"{place(key)}: {unknown('key', key, known)}")


def unknown(what: str, word: object, known: Iterable[str]) -> str:
    """Say that `word` is unknown, and suggest the nearest known one or list them all."""
    known = list(known)
    nearest = difflib.get_close_matches(str(word).lower(), known, n=1)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(known)}"
    return f"unknown {what} {word!r}; {hint}"
