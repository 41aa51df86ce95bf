"""Cells that solve the cavity equation."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from repsys.cells.base import DEFAULT_SEED, Attack, Cell, Seed
from repsys.cells.pieces import (
    AdversaryName,
    PraiseBad,
    PraiseGood,
    adversary_code,
    one_of,
    resolve_adversary,
)
from repsys.model.attack import ATTACK_MODELS, IN_THEORY, AttackModel
from repsys.model.records import Assumed, Planted
from repsys.model.topologies import TOPOLOGIES
from repsys.support.validation import Count, Real
from repsys.theory.equation import Iteration, cavity_equation

_TREE_LIKE = ", ".join(name for name, it in TOPOLOGIES.items() if it.degree_distribution)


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

    def _planted(self) -> Planted:
        topology = TOPOLOGIES["random"]
        return Planted(self.p, self.q, 0, self.degree, topology, self.attack, self.attack_model)

    def _density_seconds(self) -> float:
        return 5e-8 * self.bins * self.degree * min(self.steps, 250)

    def _density_megabytes(self) -> float:
        return 100 + 0.01 * self.bins * self.degree


class Cavity(Theory):
    """Solve the replica-symmetric cavity equation: the limit of large n."""

    kind: ClassVar = "cavity"
    plotted: ClassVar = ("error", "decay_rate")
    founding: ClassVar = (*Theory.founding, "population", "delta", "seed")
    later: ClassVar = {
        "topology": "random",
        "adversary": "none",
        "praise_good": None,
        "praise_bad": None,
        "method": "bp",
    }

    solver: Literal["population", "density"] = Field(
        "population",
        description="population dynamics, or noise-free density evolution, "
        "which is the only solver, and the default, for an adversary or another topology",
    )
    population: Annotated[Count, Field(ge=100, le=10**7)] = Field(10_000, description="its size N")
    delta: Annotated[Real, Field(gt=0, le=1e-2)] = Field(1e-4, description="the first gap δ of ρ")
    seed: Seed = DEFAULT_SEED

    topology: Annotated[str, one_of("topology", TOPOLOGIES)] = Field(
        "random", description=_TREE_LIKE
    )
    adversary: AdversaryName = "none"
    praise_good: PraiseGood = None
    praise_bad: PraiseBad = None
    method: str = Field(
        "bp", description="bp: the paper's; aware: BP with the true p, q and likelihood"
    )

    @model_validator(mode="before")
    @classmethod
    def _choose_a_solver_that_can(cls, values: dict[str, Any]) -> dict[str, Any]:
        if values.get("solver") is None and _beyond_the_population(values):
            return values | {"solver": "density"}
        return values

    @field_validator("topology")
    @classmethod
    def _is_tree_like(cls, name: str) -> str:
        if not TOPOLOGIES[name].degree_distribution:
            raise ValueError(f"cavity does not take the topology {name}: choose from {_TREE_LIKE}")
        return name

    @field_validator("method")
    @classmethod
    def _has_a_theory(cls, name: str) -> str:
        if name not in ("bp", "aware"):
            raise ValueError(f"cavity does not take the method {name}: choose from bp, aware")
        return name

    @model_validator(mode="after")
    def _combines(self) -> Self:
        noisy_nodes = self._planted().noise.noisy_share > 0
        if self.method == "aware" and noisy_nodes:
            raise ValueError("cavity does not take the method aware under an attack on nodes")
        if self.solver == "population" and (what := _beyond_the_population(self.parameters())):
            raise ValueError(f"the solver population does not take {what}: use density")
        return self

    def _planted(self) -> Planted:
        adversary = resolve_adversary(
            self.adversary, self.praise_good, self.praise_bad, self.attack
        )
        return super()._planted()._replace(topology=TOPOLOGIES[self.topology], adversary=adversary)

    def code(self) -> dict[str, str]:
        return {
            self.solver: f"repsys.theory.{self.solver}",
            f"topology {self.topology}": TOPOLOGIES[self.topology].module,
            **adversary_code(self.adversary),
        }

    def compute(self) -> dict[str, Any]:
        assumed, aware = Assumed(self.p_hat, self.q_hat), self.method == "aware"
        equation = cavity_equation(self._planted(), assumed, aware)
        iteration = Iteration(self.start, self.steps, self.delta)
        if self.solver == "density":
            from repsys.theory import density

            return density.solve(equation, iteration, self.bins)
        from repsys.theory import population

        return population.solve(equation, iteration, self.population, self.identity()["seed"])

    def miniature(self) -> Self:
        return self.replace(steps=2, population=100, bins=16)

    def relevant(self) -> dict[str, Any]:
        values = super().relevant()
        unused = ("bins",) if self.solver == "population" else ("population", "seed")
        for name in ("solver", *unused):
            del values[name]
        return values

    def point(self) -> tuple[float, float, float, float]:
        return (self.p, self.q, self.p, self.q) if self.method == "aware" else super().point()

    def seconds(self) -> float:
        if self.solver == "density":
            return self._density_seconds() * self._density_scale()
        may_be_unstable = self.p_hat > self.p or self.attack > 0  # then two more copies run
        nanoseconds = 0.7 if self.degree == 3 else 0.5 + 0.17 * self.degree
        nanoseconds *= (1.5 if may_be_unstable else 1) * (6 if self.p_hat in (0, 1) else 1)
        return 2e-3 + 1e-9 * nanoseconds * self.population * self.steps

    def megabytes(self) -> float:
        if self.solver == "density":
            return self._density_megabytes() * self._density_scale() ** 0.5
        return 1.2e-4 * self.population + 2e-5 * self.steps

    def _density_scale(self) -> float:
        """The work of density evolution, against the paper's model of the same mean degree."""
        return (1 if self.adversary == "none" else 2) * (1 if self.topology == "random" else 4)


def _beyond_the_population(values: dict[str, Any]) -> str | None:
    """What, among these parameters, only density evolution can solve."""
    for name, usual in (("topology", "random"), ("adversary", "none")):
        if values.get(name) not in (None, usual):
            return f"the {name} {values[name]}"
    return None
