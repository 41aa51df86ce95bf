"""Cells that measure the stability of BP on planted instances."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import Field, field_validator

from repsys.cells.ensemble import Ensemble, Runs
from repsys.cells.pieces import one_of
from repsys.model.topologies import TOPOLOGIES

_REGULAR = ", ".join(name for name, topology in TOPOLOGIES.items() if topology.regular)


class Spectrum(Ensemble):
    """Average the spectral radius of the BP Jacobian over planted instances."""

    kind: ClassVar = "spectrum"
    plotted: ClassVar = ("radius",)

    topology: Annotated[str, one_of("topology", TOPOLOGIES)] = Field("random", description=_REGULAR)
    runs: Runs = 2500

    @field_validator("topology")
    @classmethod
    def _has_no_hubs(cls, name: str) -> str:
        if not TOPOLOGIES[name].regular:
            raise ValueError(f"spectrum does not take the topology {name}: choose from {_REGULAR}")
        return name

    def code(self) -> dict[str, str]:
        return {
            "spectrum": "repsys.experiments.spectrum",
            f"topology {self.topology}": self._topology().module,
        }

    def compute(self) -> dict[str, Any]:
        from repsys.experiments.spectrum import spectrum

        return spectrum(*self.records())

    def miniature(self) -> Self:
        """The size decides whether instances share graphs, so only a large one may shrink."""
        is_large = self.n * self.degree > 1e5
        return super().miniature() if is_large else self.replace(runs=1, max_sweeps=2)

    def seconds(self) -> float:
        in_lanes = self.degree >= 3 and 150 <= self.n * self.degree <= 3e4
        nanoseconds = (0.7 if self.degree == 3 else 1.0) * min(1 + (self.n / 1e4) ** 0.5, 7)
        updates = (0.5 * self.max_sweeps + 240) * self.n * self.degree * self.runs
        return 1e-9 * nanoseconds * updates * (0.4 if in_lanes else 1)

    def megabytes(self) -> float:
        return 40 + 1e-4 * self.n * (self.degree + 3) + 1e-4 * self.runs
