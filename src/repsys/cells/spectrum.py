"""Cells that measure the stability of BP on planted instances."""

from typing import Annotated, Any, ClassVar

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

    def seconds(self) -> float:
        return self._seconds(0.5 * self.max_sweeps + 350)
