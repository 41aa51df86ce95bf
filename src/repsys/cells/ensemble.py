"""What the cells that run on planted instances share."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, ValidationError, model_validator

from repsys.cells.base import DEFAULT_SEED, Attack, Cell, Seed, by_shape
from repsys.cells.options import bind
from repsys.cells.pieces import one_of
from repsys.experiments.scoring import MAX_PAIRWISE_N
from repsys.model.attack import ATTACK_MODELS, IN_SIMULATIONS, AttackModel
from repsys.model.graphs import Topology
from repsys.model.records import Assumed, Planted, Run
from repsys.model.topologies import TOPOLOGIES
from repsys.support.validation import Count, Real, rounded

MAX_MESSAGES = 10**8

Size = Annotated[Count, Field(ge=2, le=10**7, description="the number of entities")]
Runs = Annotated[Count, Field(ge=1, le=10**7, description="the number of networks planted")]


def check_size(topology: Topology, n: int, degree: float) -> None:
    """Refuse a graph that does not exist, or that is too large to hold."""
    topology.check(n, degree)
    if n * degree > MAX_MESSAGES:
        raise ValueError(f"n × degree = {n * degree:,.0f} is past the limit of {MAX_MESSAGES:,}")


class Ensemble(Cell):
    """The parameters of an ensemble of planted networks, and of the BP that runs on them."""

    always_in_key: ClassVar = (
        *Cell.always_in_key,
        *("n", "topology", "attack", "attack_model", "runs", "max_sweeps", "tolerance", "seed"),
    )

    n: Size = 100
    topology: Annotated[str, one_of("topology", TOPOLOGIES)] = Field(
        "random", description=", ".join(TOPOLOGIES)
    )
    attack: Attack = 0.0
    attack_model: AttackModel = Field(IN_SIMULATIONS, description=ATTACK_MODELS)
    runs: Runs = 3000
    max_sweeps: Annotated[Count, Field(ge=1, le=10**7)] = Field(
        100, description="the most sweeps that a method may make"
    )
    tolerance: Annotated[Real, Field(gt=0)] = Field(
        1e-7, description="BP has converged once no field h moves by this much"
    )
    seed: Seed = DEFAULT_SEED

    @model_validator(mode="before")
    @classmethod
    def _take_the_degree_of_the_topology(cls, values: dict[str, Any]) -> dict[str, Any]:
        topology = TOPOLOGIES.get(str(values.get("topology")))
        if topology and topology.degree and values.get("degree") is None:
            return values | {"degree": topology.degree}
        return values

    @model_validator(mode="after")
    def _graph_exists(self) -> Self:
        topology = self._topology()
        if topology.mean_degree and self.degree == self._mean_degree():
            # A table's row gives the mean degree. Keys and seeds hold the degree away from borders.
            self.__dict__["degree"] = topology.degree
        if topology.degree and self.degree != topology.degree:
            raise ValueError(
                f"the topology {self.topology} has degree {topology.degree:g}, not {self.degree:g}"
            )
        check_size(topology, self.n, self.degree)
        return self

    def _topology(self) -> Topology:
        return bind(TOPOLOGIES[self.topology], vars(self))

    @by_shape
    def _mean_degree(self) -> float:
        mean_degree = self._topology().mean_degree
        return rounded(mean_degree(self.n)) if mean_degree else self.degree

    def parameters(self) -> dict[str, Any]:
        return super().parameters() | {"degree": self._mean_degree()}

    def planted(self) -> Planted:
        return Planted(
            self.p, self.q, self.n, self.degree, self._topology(), self.attack, self.attack_model
        )

    def records(self) -> tuple[Planted, Assumed, Run]:
        """The arguments of an experiment: what is planted, what is assumed, and how it is run."""
        run = Run(self.runs, self.identity()["seed"], self.max_sweeps, self.tolerance)
        return self.planted(), Assumed(self.p_hat, self.q_hat), run

    def miniature(self) -> Self:
        """Both sizes are squares, for lattices, and each takes its own route to the AUC."""
        brief = self.replace(runs=1, max_sweeps=2)
        try:
            return brief.replace(
                n=36 if self.n <= MAX_PAIRWISE_N else 400, degree=self._topology().degree or 4
            )
        except ValidationError:  # The topology has no such graph.
            return brief
