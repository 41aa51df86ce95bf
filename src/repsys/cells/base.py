"""A cell: one point of a study, as a frozen, typed set of parameters.

Config validation, command-line flags, the stored key and the table's columns all follow from it.
"""

from collections.abc import Callable, Mapping
from functools import cache, wraps
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, model_validator

from repsys.provenance.fingerprint import digest
from repsys.support.validation import Count, Real

DEFAULT_SEED = 1
# We call these four parameters a cell's point, and all the others together its shape. The shape
# alone decides whether a cell is valid and which code it runs, so a large grid is planned one shape
# at a time.
POINT = ("p", "q", "p_hat", "q_hat")

Answer = TypeVar("Answer")
Probability = Annotated[Real, Field(ge=0, le=1)]
Seed = Annotated[Count, Field(ge=0, lt=2**63, description="the seed of all random numbers")]
Attack = Annotated[Probability, Field(description="f, the share of ratings that are coin tosses")]


class Cell(BaseModel):
    """The parameters that every kind of cell has, and what the pipeline asks of a cell."""

    __slots__ = ("_answers",)  # what `by_shape` remembers, shared by the cells of one `copier`
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    kind: ClassVar[str]
    results: ClassVar[Mapping[str, str]]  # the meaning of each result but the standard errors
    plotted: ClassVar[tuple[str, ...]]  # the results that a study's own plot shows
    # The kind's parameters at its first release, in order. Stored keys rest on this: never edit it.
    always_in_key: ClassVar[tuple[str, ...]] = ("p", "q", "p_hat", "q_hat", "degree")
    # A parameter at this value is left out of the cell's key, so that older cells keep theirs.
    omitted_from_key: ClassVar[Mapping[str, Any]] = {}
    # Cells that differ only in these parameters draw the same random numbers.
    omitted_from_seed: ClassVar[frozenset[str]] = frozenset({"runs", "steps"})
    # For each option of a piece: the parameter that names the piece, and the pieces that take it.
    options: ClassVar[Mapping[str, tuple[str, list[str]]]] = {}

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

    @model_validator(mode="after")
    def _options_suit_their_pieces(self) -> Self:
        values, default = self.__dict__, defaults(type(self))
        for option, (parameter, takers) in self.options.items():
            if takers and values[option] != default[option] and values[parameter] not in takers:
                raise ValueError(
                    f"the {parameter} {values[parameter]} takes no {option}, "
                    f"which is for {', '.join(takers)}"
                )
        return self

    def code(self) -> dict[str, str]:
        """The name and the module of each piece that this cell runs, the main piece first.

        A module stands for all that it imports, so none may import a registry or a cell.
        """
        raise NotImplementedError

    def compute(self) -> dict[str, Any]:
        """The results. All cells of a kind have the same keys; one that does not apply is None."""
        raise NotImplementedError

    def miniature(self) -> Self:
        """A very quick cell that compiles this one's kernels, except those for huge graphs."""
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

    def notes(self) -> list[str]:
        """What the user should be told about the input before the cell is computed."""
        return []

    def user_code(self) -> list[str]:
        """The fingerprints of the user's own functions that the cell runs."""
        return []

    def parameters(self) -> dict[str, Any]:
        """The table's columns, from which the cell can be rebuilt."""
        return dict(self.__dict__)

    def replace(self, **changes: Any) -> Self:
        return self.model_validate(self.__dict__ | changes)

    def point(self) -> tuple[float, float, float, float]:
        """The values of POINT that the results depend on."""
        return self.p, self.q, self.p_hat, self.q_hat

    def copier(self) -> Callable[[dict[str, float]], Self]:
        """A function that copies this cell to another point, quickly and with no validation."""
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

    def effective_parameters(self) -> dict[str, Any]:
        """The parameters that the results depend on, alike for cells that are equivalent."""
        values = self.__dict__ | dict(zip(POINT, self.point(), strict=True))
        if not self._may_be_attacked() and "attack_model" in values:
            values["attack_model"] = defaults(type(self))["attack_model"]
        return values

    def _may_be_attacked(self) -> bool:
        return self.__dict__.get("attack", 0) > 0

    def key_parameters(self) -> dict[str, Any]:
        """The parameters that go into the cell's key."""
        values, omitted = self.effective_parameters(), _omitted(type(self))
        always = {name: values[name] for name in self.always_in_key if name in values}
        return always | {name: value for name, value in values.items() if value != omitted[name]}

    def identity(self) -> dict[str, Any]:
        """The parameters in the key, with the seed replaced by one that is this cell's own.

        A parameter at its default stays out of that seed, so adding a parameter changes no result.
        """
        identity, omitted = self.key_parameters(), _omitted(type(self))
        if "seed" in identity:
            seeding = sorted(
                (name, value)
                for name, value in identity.items()
                if value != omitted[name] and name not in self.omitted_from_seed
            )
            identity["seed"] = int(digest([self.kind, seeding])[:16], 16)
        return identity


def by_shape(function: Callable[[Any], Answer]) -> Callable[[Any], Answer]:
    """Call a function of a cell once for all the points of a shape, so that planning is quick."""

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
def _omitted(kind: type[Cell]) -> dict[str, Any]:
    """The value at which each parameter stays out of the seed and, if it may, out of the key."""
    return {**defaults(kind), **kind.omitted_from_key}
