"""Cells that run Appendix A's BP on planted instances."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from repsys.cells.base import ATTACK_MODEL, DEFAULT_SEED, Attack, Cell, Seed
from repsys.model.topologies import TOPOLOGIES, check_graph
from repsys.validation import Count, Real, unknown

MAX_MESSAGES = 10**8

Size = Annotated[Count, Field(ge=2, le=10**7, description="the number of entities")]
Runs = Annotated[Count, Field(ge=1, le=10**7, description="the number of instances")]


def check_size(topology: str, n: int, degree: float) -> None:
    check_graph(topology, n, degree)
    if n * degree > MAX_MESSAGES:
        raise ValueError(f"n × degree = {n * degree:,.0f} is past the limit of {MAX_MESSAGES:,}")


class Ensemble(Cell):
    example: ClassVar = {"p": 0.8, "q": 0.6, "runs": 2}

    n: Size = 100
    topology: str = Field("random", description=", ".join(TOPOLOGIES))
    attack: Attack = 0.0
    attack_model: Literal["nodes", "edges"] = Field("nodes", description=ATTACK_MODEL)
    runs: Runs = 3000
    max_sweeps: Annotated[Count, Field(ge=1, le=10**7)] = Field(100, description="BP's t_max")
    tolerance: Annotated[Real, Field(gt=0)] = Field(1e-7, description="BP's precision ε, on h")
    seed: Seed = DEFAULT_SEED

    @model_validator(mode="before")
    @classmethod
    def _take_the_topology_s_degree(cls, values: dict[str, Any]) -> dict[str, Any]:
        topology = TOPOLOGIES.get(str(values.get("topology")))
        if topology and topology.degree and values.get("degree") is None:
            return values | {"degree": topology.degree}
        return values

    @field_validator("topology")
    @classmethod
    def _known_topology(cls, topology: str) -> str:
        if topology not in TOPOLOGIES:
            raise ValueError(unknown("topology", topology, TOPOLOGIES))
        return topology

    @model_validator(mode="after")
    def _graph_exists(self) -> Self:
        fixed = TOPOLOGIES[self.topology].degree
        if fixed and self.degree != fixed:
            raise ValueError(
                f"the topology {self.topology} has degree {fixed:g}, not {self.degree:g}"
            )
        check_size(self.topology, self.n, self.degree)
        return self

    def megabytes(self) -> float:
        return 30 + 2e-4 * self.n * self.degree + 1e-4 * self.runs

    def _seconds(self, sweeps: float) -> float:
        nanoseconds = (0.7 if self.degree == 3 else 1.0) * min(1 + (self.n / 1e4) ** 0.5, 7)
        return 1e-9 * nanoseconds * (sweeps + 20) * self.n * self.degree * self.runs


class Simulate(Ensemble):
    """Run BP and the majority rule on planted instances."""

    kind: ClassVar = "simulate"
    plotted: ClassVar = ("error", "iterations")

    def engine(self) -> tuple[str, str]:
        return "repsys.experiments.simulation", "simulate"

    def seconds(self) -> float:
        return self._seconds(0.5 * self.max_sweeps)


class Spectrum(Ensemble):
    """Average the spectral radius of the BP Jacobian over planted instances."""

    kind: ClassVar = "spectrum"
    plotted: ClassVar = ("radius",)

    runs: Runs = 2500

    def engine(self) -> tuple[str, str]:
        return "repsys.experiments.spectrum", "spectrum"

    def seconds(self) -> float:
        return self._seconds(0.5 * self.max_sweeps + 350)
