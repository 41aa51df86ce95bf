"""Cells that measure the stability of BP on planted instances."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import Field

from repsys.cells.ensemble import Ensemble, Runs
from repsys.cells.pieces import one_of
from repsys.model.topologies import TOPOLOGIES

_WITHOUT_HUBS = [name for name, topology in TOPOLOGIES.items() if topology.fixed_degrees]


class Spectrum(Ensemble):
    """Average the spectral radius of the BP Jacobian over planted instances."""

    kind: ClassVar = "spectrum"
    plotted: ClassVar = ("radius",)
    results: ClassVar = {
        "radius": "R, the spectral radius of the Jacobian after the last sweep",
        "iterations": "the number of sweeps",
        "converged": "the share of the runs that converged",
    }

    topology: Annotated[str, one_of("topology", _WITHOUT_HUBS, TOPOLOGIES)] = Field(
        "random", description=", ".join(_WITHOUT_HUBS)
    )
    runs: Runs = 2500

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
