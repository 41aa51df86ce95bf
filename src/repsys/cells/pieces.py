"""Parameters that name a piece. Their help and validation follow from the piece's registry."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import WrapValidator

from repsys.cells.options import bind
from repsys.cells.user_functions import FUNCTION_PATTERN, UserFunction
from repsys.model.adversaries import ADVERSARIES
from repsys.model.records import Adversary
from repsys.support.validation import unknown


@dataclass(frozen=True)
class _OneOf(WrapValidator):
    names: tuple[str, ...] = ()
    or_function: bool = False

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        listed = handler(schema) | {"enum": list(self.names)}
        function = {"type": "string", "pattern": FUNCTION_PATTERN}
        return {"anyOf": [listed, function]} if self.or_function else listed


def one_of(
    what: str, names: Iterable[str], elsewhere: Iterable[str] = (), or_function: bool = False
) -> WrapValidator:
    """For `Annotated[str, …]`: refuse any other name, suggest the nearest, and tell editors.

    `elsewhere` are names that other kinds of cell take. With `or_function`, a user's own function
    may stand in place of a name.
    """
    known, others = tuple(names), tuple(elsewhere)

    def check(value: Any, as_text: Any) -> str:
        if or_function and isinstance(value, UserFunction):
            return value
        if (name := as_text(value)) in known:
            return name
        if name in others:
            raise ValueError(
                f"only simulate takes the {what} {name}: choose from {', '.join(known)}"
            )
        if or_function and (".py" in name or ":" in name):
            raise ValueError(f"name a function of your own as FILE.py:FUNCTION, not as {name!r}")
        raise ValueError(unknown(what, name, known))

    return _OneOf(check, names=known, or_function=or_function)


ADVERSARY_NAMES = ("none", *ADVERSARIES)


def named_adversary(values: Mapping[str, Any]) -> Adversary | None:
    """The adversary of ours that a cell's parameters name, with its options."""
    name = values["adversary"]
    if values["attack"] > 0 and name != "none":
        raise ValueError(f"attack does not combine with the adversary {name}: choose one of them")
    if name not in ADVERSARIES:
        return None
    adversary = bind(ADVERSARIES[name], values)
    adversary(values["p"])  # It may refuse its options.
    return adversary


def adversary_code(name: str) -> dict[str, str]:
    """The adversary's item in `Cell.code`, if there is an adversary."""
    return {f"adversary {name}": ADVERSARIES[name].__module__} if name in ADVERSARIES else {}
