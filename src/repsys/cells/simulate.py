"""Cells that measure the error of inference on planted instances."""

from typing import Any, ClassVar

from repsys.cells.ensemble import Ensemble
from repsys.inference.methods import METHODS


class Simulate(Ensemble):
    """Run BP and the majority rule on planted instances."""

    kind: ClassVar = "simulate"
    plotted: ClassVar = ("error", "iterations")

    def engine(self) -> tuple[str, str]:
        return "repsys.experiments.simulation", "simulate"

    def code(self) -> dict[str, str]:
        return {
            "simulate": "repsys.experiments.simulation",
            f"topology {self.topology}": self._topology().module,
            "method bp": METHODS["bp"].module,
        }

    def compute(self) -> dict[str, Any]:
        from repsys.experiments.simulation import simulate

        if not self._topology().regular:
            raise NotImplementedError(self.topology)
        return simulate(*self.records(), METHODS["bp"].infer)

    def seconds(self) -> float:
        return self._seconds(0.5 * self.max_sweeps)
