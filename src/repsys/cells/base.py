"""A cell: one point of a study, as a frozen, typed set of parameters.

Config validation, command-line flags, the cache key and the table's columns all follow from it.
"""

import importlib
from functools import cache
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, ConfigDict, Field, model_validator

from repsys.fingerprint import digest, fingerprint
from repsys.validation import Count, Real

DEFAULT_SEED = 1

Probability = Annotated[Real, Field(ge=0, le=1)]
Seed = Annotated[Count, Field(ge=0, lt=2**63, description="the seed of all random numbers")]
Attack = Annotated[Probability, Field(description="f, the share of ratings that are coin tosses")]
ATTACK_MODEL = "nodes: a share f/2 of the nodes is noisy; edges: each rating is, with chance f"


class Cell(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    kind: ClassVar[str]
    plotted: ClassVar[tuple[str, ...]]  # the results that a study's own plot shows
    example: ClassVar[dict[str, Any]]  # a quick cell that calls all of the kind's kernels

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

    def engine(self) -> tuple[str, str]:
        """The module and the function that compute the results from `arguments()`."""
        raise NotImplementedError

    def seconds(self) -> float:
        """A rough CPU time, which sizes jobs."""
        raise NotImplementedError

    def megabytes(self) -> float:
        """A rough bound on the memory needed beyond the interpreter's."""
        raise NotImplementedError

    def parameters(self) -> dict[str, Any]:
        return dict(self.__dict__)

    def relevant(self) -> dict[str, Any]:
        """The parameters that the results depend on."""
        values = self.parameters()
        if not self._may_be_attacked() and "attack_model" in values:
            values["attack_model"] = _defaults(type(self))["attack_model"]
        return values

    def _may_be_attacked(self) -> bool:
        return self.__dict__.get("attack", 0) > 0

    def arguments(self) -> dict[str, Any]:
        """The relevant parameters, with a seed that differs from cell to cell.

        Defaults stay out of the seed, so that a parameter added later changes no result. So do
        `runs` and `steps`, so that raising them extends the same sample.
        """
        values = self.relevant()
        if "seed" in values:
            defaults = _defaults(type(self))
            identity = [
                (name, value)
                for name, value in values.items()
                if name not in ("runs", "steps") and value != defaults[name]
            ]
            values["seed"] = int(digest([self.kind, sorted(identity)])[:16], 16)
        return values

    def key(self) -> str:
        """A hash of all that the results depend on, the engine's source included."""
        module, function = self.engine()
        return digest([fingerprint(module), function, self.arguments()])

    def compute(self) -> dict[str, Any]:
        module, function = self.engine()
        return getattr(importlib.import_module(module), function)(**self.arguments())


@cache
def _defaults(kind: type[Cell]) -> dict[str, Any]:
    return {name: field.default for name, field in kind.model_fields.items()}
