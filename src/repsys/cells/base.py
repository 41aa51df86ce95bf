"""A cell: one point of a study, as a frozen, typed set of parameters.

Config validation, command-line flags, the cache key and the table's columns all follow from it.
"""

from collections.abc import Callable, Mapping
from functools import cache, wraps
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, model_validator

from repsys.provenance.fingerprint import digest
from repsys.support.validation import Count, Real

DEFAULT_SEED = 1
# All other parameters are a cell's shape. It alone decides if a cell is valid, and which code runs.
POINT = ("p", "q", "p_hat", "q_hat")

Answer = TypeVar("Answer")
Probability = Annotated[Real, Field(ge=0, le=1)]
Seed = Annotated[Count, Field(ge=0, lt=2**63, description="the seed of all random numbers")]
Attack = Annotated[Probability, Field(description="f, the share of ratings that are coin tosses")]


class Cell(BaseModel):
    __slots__ = ("_answers",)  # of `by_shape`, shared by the cells of one `mover`
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    kind: ClassVar[str]
    plotted: ClassVar[tuple[str, ...]]  # the results that a study's own plot shows
    # The kind's parameters at its first release, in order. Stored keys rest on it: never edit.
    founding: ClassVar[tuple[str, ...]] = ("p", "q", "p_hat", "q_hat", "degree")
    # Those added since, each with the value that keys leave unsaid, whatever its default becomes.
    later: ClassVar[Mapping[str, Any]] = {}
    # Cells that differ only in these draw the same random numbers.
    unseeded: ClassVar[frozenset[str]] = frozenset({"runs", "steps"})

    p: Probability = Field(description="signal level: the chance that a rating is right")
    q: Probability = Field(description="reputation bias: the share of reliable entities")
    p_hat: Probability = Field(description="the signal level assumed (default: p)")
    q_hat: Probability = Field(description="the reputation bias assumed (default: q)")
    degree: Annotated[Real, Field(ge=1, le=100)] = Field(3.0, description="mean degree c")

    @model_validator(mode="before")
    @classmethod
    def _assume_the_truth(cls, values: dict[str, Any]) -> dict[str, Any]:
        values = {name: value for name, value in values.items() if value is not None}
        return {f"{name}_hat": values[name] for name in "pq" if name in values} | values

    def code(self) -> dict[str, str]:
        """The parts of the code that this cell runs, each with its root module: the engine first.

        A root stands for all that it imports, so none may import a registry or a cell.
        """
        raise NotImplementedError

    def compute(self) -> dict[str, Any]:
        """The results. Every cell of a kind has the same keys, with None where one is void."""
        raise NotImplementedError

    def miniature(self) -> Self:
        """A very quick cell that compiles the kernels of this one, but for a huge graph's own."""
        raise NotImplementedError

    def seconds(self) -> float:
        """A rough CPU time, which sizes jobs."""
        raise NotImplementedError

    def megabytes(self) -> float:
        """A rough bound on the memory needed beyond the interpreter's."""
        raise NotImplementedError

    def files(self) -> list[Path]:
        """The files that the cell reads."""
        return []

    def parameters(self) -> dict[str, Any]:
        """The table's columns, from which the cell can be rebuilt."""
        return dict(self.__dict__)

    def replace(self, **changes: Any) -> Self:
        return self.model_validate(self.parameters() | changes)

    def point(self) -> tuple[float, float, float, float]:
        """The values of POINT that the results depend on."""
        return self.p, self.q, self.p_hat, self.q_hat

    def mover(self) -> Callable[[dict[str, float]], Self]:
        """What moves this cell to a point that is known to be valid, far sooner than `replace`."""
        kind, values, put = type(self), self.__dict__, object.__setattr__
        shared = [(name, getattr(self, name)) for name in BaseModel.__slots__ if name != "__dict__"]
        shared.append(("_answers", {}))

        def moved(point: dict[str, float]) -> Any:
            cell = object.__new__(kind)
            put(cell, "__dict__", values | point)
            for name, value in shared:
                put(cell, name, value)
            return cell

        return moved

    def relevant(self) -> dict[str, Any]:
        """The parameters that the results depend on, alike for cells that are equivalent."""
        values = self.parameters() | dict(zip(POINT, self.point(), strict=True))
        if not self._may_be_attacked() and "attack_model" in values:
            values["attack_model"] = defaults(type(self))["attack_model"]
        return values

    def _may_be_attacked(self) -> bool:
        return self.__dict__.get("attack", 0) > 0

    def stated(self) -> dict[str, Any]:
        """What a key says of the cell. Adding a parameter changes no stored cell's key."""
        values, unsaid = self.relevant(), _unsaid(type(self))
        founding = {name: values[name] for name in self.founding if name in values}
        return founding | {name: value for name, value in values.items() if value != unsaid[name]}

    def identity(self) -> dict[str, Any]:
        """All that the results depend on, with a seed that differs from cell to cell.

        A parameter at its default stays out of the seed, so adding one changes no result.
        """
        identity, unsaid = self.stated(), _unsaid(type(self))
        if "seed" in identity:
            seeding = sorted(
                (name, value)
                for name, value in identity.items()
                if value != unsaid[name] and name not in self.unseeded
            )
            identity["seed"] = int(digest([self.kind, seeding])[:16], 16)
        return identity


def by_shape(function: Callable[[Any], Answer]) -> Callable[[Any], Answer]:
    """Ask once for all points of a shape: a large grid has few, and planning it must be quick."""

    @wraps(function)
    def remembering(cell: Cell) -> Answer:
        answers = getattr(cell, "_answers", {})
        if function not in answers:
            answers[function] = function(cell)
        return answers[function]

    return remembering


@cache
def defaults(kind: type[Cell]) -> dict[str, Any]:
    return {name: field.default for name, field in kind.model_fields.items()}


@cache
def _unsaid(kind: type[Cell]) -> dict[str, Any]:
    return {**defaults(kind), **kind.later}
