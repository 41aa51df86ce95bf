"""Cells that locate a phase boundary."""

from typing import Any, ClassVar, Literal, Self

from pydantic import Field

from repsys.cells.base import POINT, Probability
from repsys.cells.cavity import Theory
from repsys.model.records import Assumed
from repsys.theory.equation import Iteration


class Boundary(Theory):
    """Find where the phase changes as one parameter moves, by density evolution."""

    kind: ClassVar = "boundary"
    plotted: ClassVar = ("location",)
    results: ClassVar = {
        "found": "whether the two ends of the search differ in phase",
        "location": "where the phase changes, or `until` if no change was found",
        "phase_before": "the phase where the search begins",
        "phase_after": "the phase at `until`; other phases may lie between",
    }
    always_in_key: ClassVar = (*Theory.always_in_key, "along", "until")

    along: Literal["p", "q", "p_hat", "q_hat", "attack", "nishimori"] = Field(
        description="the parameter that moves from its given value; nishimori moves p and p̂ as one"
    )
    until: Probability = Field(1.0, description="where the search ends")

    def code(self) -> dict[str, str]:
        return {
            "boundary": "repsys.theory.boundary",
            "topology random": self._planted().topology.module,
        }

    def compute(self) -> dict[str, Any]:
        from repsys.theory.boundary import locate

        assumed, iteration = Assumed(self.p_hat, self.q_hat), Iteration(self.start, self.steps)
        return locate(self._planted(), assumed, iteration, self.bins, self.along, self.until)

    def point(self) -> tuple[float, float, float, float]:
        return self.p, self.q, self.p if self.along == "nishimori" else self.p_hat, self.q_hat

    def parameters(self) -> dict[str, Any]:
        """On Nishimori's line p̂ is p, whatever was given."""
        return super().parameters() | dict(zip(POINT, self.point(), strict=True))

    def miniature(self) -> Self:
        return self.replace(steps=2, bins=16)

    def _may_be_attacked(self) -> bool:
        return self.attack > 0 or self.along == "attack"

    def seconds(self) -> float:
        return 10 * self._density_seconds()

    def megabytes(self) -> float:
        return self._density_megabytes()
