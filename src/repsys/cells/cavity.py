"""Cells that solve the cavity equation."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field

from repsys.cells.base import DEFAULT_SEED, Attack, Cell, Seed
from repsys.model.attack import ATTACK_MODELS, IN_THEORY, AttackModel
from repsys.validation import Count, Real


class Theory(Cell):
    founding: ClassVar = (*Cell.founding, "attack", "attack_model", "start", "steps", "bins")

    attack: Attack = 0.0
    attack_model: AttackModel = Field(IN_THEORY, description=ATTACK_MODELS)
    start: Literal["random", "ordered"] = Field(
        "random", description="random: u uniform in ±0.01; ordered: u = ξ"
    )
    steps: Annotated[Count, Field(ge=1, le=10**7)] = Field(
        5000, description="τ; density evolution stops sooner once it has settled"
    )
    bins: Annotated[Count, Field(ge=16, le=2**15)] = Field(
        512, description="density evolution's grid: the bins between u = 0 and u = 1"
    )

    def _density_seconds(self) -> float:
        return 5e-8 * self.bins * self.degree * min(self.steps, 250)

    def _density_megabytes(self) -> float:
        return 100 + 0.01 * self.bins * self.degree


class Cavity(Theory):
    """Solve the replica-symmetric cavity equation: the limit of large n."""

    kind: ClassVar = "cavity"
    plotted: ClassVar = ("error", "decay_rate")
    founding: ClassVar = (*Theory.founding, "population", "delta", "seed")

    solver: Literal["population", "density"] = Field(
        "population", description="population dynamics, or noise-free density evolution"
    )
    population: Annotated[Count, Field(ge=100, le=10**7)] = Field(10_000, description="its size N")
    delta: Annotated[Real, Field(gt=0, le=1e-2)] = Field(1e-4, description="the first gap δ of ρ")
    seed: Seed = DEFAULT_SEED

    def code(self) -> dict[str, str]:
        return {self.solver: f"repsys.theory.{self.solver}"}

    def compute(self) -> dict[str, Any]:
        if self.solver == "density":
            from repsys.theory import density

            return density.solve(**self.identity())
        from repsys.theory import population

        return population.solve(**self.identity())

    def miniature(self) -> Self:
        return self.replace(steps=2, population=100, bins=16)

    def relevant(self) -> dict[str, Any]:
        values = super().relevant()
        unused = ("bins",) if self.solver == "population" else ("population", "seed")
        for name in ("solver", *unused):
            del values[name]
        return values

    def seconds(self) -> float:
        if self.solver == "density":
            return self._density_seconds()
        may_be_unstable = self.p_hat > self.p or self.attack > 0  # then two more copies run
        nanoseconds = (1.6 + 0.3 * self.degree) * (1.5 if may_be_unstable else 1)
        return 1e-3 + 1e-9 * nanoseconds * self.population * self.steps

    def megabytes(self) -> float:
        if self.solver == "density":
            return self._density_megabytes()
        return 3e-4 * self.population + 3e-5 * self.steps
