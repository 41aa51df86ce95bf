"""Cells that solve the cavity equation."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from repsys.cells.base import DEFAULT_SEED, Attack, Cell, Seed
from repsys.cells.options import bind, options_of, with_options
from repsys.cells.pieces import ADVERSARY_NAMES, adversary_code, named_adversary, one_of
from repsys.inference.methods import METHODS
from repsys.model.adversaries import ADVERSARIES
from repsys.model.attack import ATTACK_MODELS, IN_THEORY, AttackModel
from repsys.model.mixing import with_mixing
from repsys.model.records import Assumed, Planted
from repsys.model.topologies import TOPOLOGIES
from repsys.support.validation import Count, Real
from repsys.theory.equation import CavityEquation, Iteration, cavity_equation

_TREE_LIKE = {name: it for name, it in TOPOLOGIES.items() if it.degree_distribution}
# An adversary with several types gives a list of strategies, and the theory takes only one. An
# adversary with options cannot be called without their values, so `_parameters_combine` checks it.
_ONE_TYPE = ["none"] + [
    name for name, it in ADVERSARIES.items() if options_of(it) or not isinstance(it(0.5), list)
]


class Theory(Cell):
    """The parameters that the cells of the cavity method share."""

    always_in_key: ClassVar = (
        *Cell.always_in_key,
        "attack",
        "attack_model",
        "start",
        "steps",
        "bins",
    )

    attack: Attack = 0.0
    attack_model: AttackModel = Field(IN_THEORY, description=ATTACK_MODELS)
    start: Literal["random", "ordered"] = Field(
        "random", description="the first biases u: random (within ±0.01) or ordered (u = ξ)"
    )
    steps: Annotated[Count, Field(ge=1, le=10**7)] = Field(
        5000, description="the solver's steps; density evolution stops once it has settled"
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


@with_options(topology=_TREE_LIKE, adversary=ADVERSARIES)
class Cavity(Theory):
    """Solve the replica-symmetric cavity equation: the limit of large n."""

    kind: ClassVar = "cavity"
    plotted: ClassVar = ("error", "decay_rate")
    always_in_key: ClassVar = (*Theory.always_in_key, "population", "delta", "seed")
    omitted_from_key: ClassVar = {"topology": "random", "adversary": "none", "method": "bp"}
    results: ClassVar = {
        "error": "the share of entities whose reputation is estimated wrongly",
        "magnetization": "m = ⟨r tanh βĥ⟩",
        "overlap": "⟨tanh² βĥ⟩",
        "decay_rate": "λ, at which a small perturbation dies out; below 0 the solution is unstable",
        "rho": "ρ, the mean squared gap between two copies after the last step",
        "phase": "paramagnetic, ferromagnetic, glassy or mixed",
        "majority_error": "the majority rule's error, under an adversary",
    }

    solver: Literal["population", "density"] = Field(
        "population",
        description="population dynamics, or noise-free density evolution, "
        "which is the only solver, and the default, for an adversary, mixing or another topology",
    )
    population: Annotated[Count, Field(ge=100, le=10**7)] = Field(
        10_000, description="the number of messages in population dynamics"
    )
    delta: Annotated[Real, Field(gt=0, le=1e-2)] = Field(
        1e-4, description="δ, the initial gap between the two copies that `rho` compares"
    )
    seed: Seed = DEFAULT_SEED

    topology: Annotated[str, one_of("topology", _TREE_LIKE, TOPOLOGIES)] = Field(
        "random", description=", ".join(_TREE_LIKE)
    )
    adversary: Annotated[str, one_of("adversary", _ONE_TYPE, ADVERSARY_NAMES)] = Field(
        "none", description=f"how the unreliable rate: {', '.join(_ONE_TYPE)}"
    )
    method: Annotated[str, one_of("method", ["bp", "aware"], METHODS)] = Field(
        "bp", description="bp: the paper's; aware: BP with the true p, q and likelihood"
    )

    @model_validator(mode="before")
    @classmethod
    def _choose_a_solver_that_can(cls, values: dict[str, Any]) -> dict[str, Any]:
        if values.get("solver") is None and _what_needs_density(values):
            return values | {"solver": "density"}
        return values

    @model_validator(mode="after")
    def _parameters_combine(self) -> Self:
        noisy_nodes = self._planted().noise.noisy_share > 0
        if self.method == "aware" and noisy_nodes:
            raise ValueError("cavity does not take the method aware under an attack on nodes")
        if self._planted().types > 1:
            raise ValueError(
                f"only simulate takes the adversary {self.adversary}, which has several types"
            )
        if self.solver == "population" and (what := _what_needs_density(self.parameters())):
            raise ValueError(f"the solver population does not take {what}: use density")
        return self

    def _planted(self) -> Planted:
        topology, adversary = (
            bind(TOPOLOGIES[self.topology], vars(self)),
            named_adversary(vars(self)),
        )
        return with_mixing(super()._planted()._replace(topology=topology, adversary=adversary))

    def problem(self) -> tuple[CavityEquation, Iteration]:
        """The equation to solve, and how either solver is to iterate it."""
        assumed, aware = Assumed(self.p_hat, self.q_hat), self.method == "aware"
        equation = cavity_equation(self._planted(), assumed, aware)
        return equation, Iteration(self.start, self.steps, self.delta)

    def code(self) -> dict[str, str]:
        return {
            self.solver: f"repsys.theory.{self.solver}",
            f"topology {self.topology}": TOPOLOGIES[self.topology].module,
            **adversary_code(self.adversary),
        }

    def compute(self) -> dict[str, Any]:
        equation, iteration = self.problem()
        if self.solver == "density":
            from repsys.theory import density

            return density.solve(equation, iteration, self.bins)
        from repsys.theory import population

        return population.solve(equation, iteration, self.population, self.identity()["seed"])

    def miniature(self) -> Self:
        return self.replace(steps=2, population=100, bins=16)

    def effective_parameters(self) -> dict[str, Any]:
        values = super().effective_parameters()
        unused = ("bins",) if self.solver == "population" else ("population", "seed")
        for name in ("solver", *unused):
            del values[name]
        return values

    def point(self) -> tuple[float, float, float, float]:
        return (self.p, self.q, self.p, self.q) if self.method == "aware" else super().point()

    def seconds(self) -> float:
        if self.solver == "density":
            return self._density_seconds() * self._density_scale()
        may_be_unstable = self.p_hat > self.p or self.attack > 0  # Then two more copies run.
        nanoseconds = 0.7 if self.degree == 3 else 0.5 + 0.17 * self.degree
        nanoseconds *= (1.5 if may_be_unstable else 1) * (6 if self.p_hat in (0, 1) else 1)
        return 2e-3 + 1e-9 * nanoseconds * self.population * self.steps

    def megabytes(self) -> float:
        if self.solver == "density":
            return self._density_megabytes() * self._density_scale() ** 0.5
        return 1.2e-4 * self.population + 2e-5 * self.steps

    def _density_scale(self) -> float:
        """The work of density evolution, against the paper's model of the same mean degree."""
        has_one_type = self.adversary == "none" and self._planted().mixing == 1
        return (1 if has_one_type else 2) * (1 if self.topology == "random" else 4)


def _what_needs_density(values: dict[str, Any]) -> str | None:
    """What, among these parameters, only density evolution can solve."""
    for name, usual in (("topology", "random"), ("adversary", "none")):
        if values.get(name) not in (None, usual):
            return f"the {name} {values[name]}"
    try:  # The value may not have been validated yet, and so may be text.
        return "mixing below 1" if float(values.get("mixing") or 1) < 1 else None
    except (TypeError, ValueError):
        return None
