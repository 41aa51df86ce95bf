"""Parameters that name a registered piece. Their help and validation follow from the registry."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from repsys.cells.base import Probability
from repsys.model.adversaries import ADVERSARIES
from repsys.model.records import Adversary
from repsys.support.validation import unknown


@dataclass(frozen=True)
class _OneOf(AfterValidator):
    names: tuple[str, ...]

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return handler(schema) | {"enum": list(self.names)}


def one_of(what: str, names: Iterable[str]) -> AfterValidator:
    """For `Annotated[str, …]`: refuse any other name, suggest the nearest, and tell editors."""
    known = tuple(names)

    def check(name: str) -> str:
        if name not in known:
            raise ValueError(unknown(what, name, known))
        return name

    return _OneOf(check, known)


_ADVERSARIES = ["none", *ADVERSARIES, "custom"]
AdversaryName = Annotated[
    str,
    one_of("adversary", _ADVERSARIES),
    Field(description=f"how the unreliable rate: {', '.join(_ADVERSARIES)}"),
]
PraiseGood = Annotated[
    Probability | None,
    Field(description="the chance that the custom adversary rates a reliable entity +"),
]
PraiseBad = Annotated[
    Probability | None,
    Field(description="the chance that the custom adversary rates its own kind +"),
]


def resolve_adversary(
    name: str, praise_good: float | None, praise_bad: float | None, attack: float
) -> Adversary | None:
    """The strategy that these parameters mean, or a ValueError if they do not go together."""
    if attack > 0 and name != "none":
        raise ValueError(f"attack does not combine with the adversary {name}: choose one of them")
    if name == "custom":
        if praise_good is None or praise_bad is None:
            raise ValueError("the adversary custom needs both praise_good and praise_bad")
        return lambda p: (praise_good, praise_bad)
    if praise_good is not None or praise_bad is not None:
        raise ValueError(f"praise_good and praise_bad need the adversary custom, not {name}")
    return ADVERSARIES.get(name)


def adversary_code(name: str) -> dict[str, str]:
    """The adversary's item in `Cell.code`. `none` and `custom` have no code of their own."""
    return {f"adversary {name}": ADVERSARIES[name].__module__} if name in ADVERSARIES else {}
