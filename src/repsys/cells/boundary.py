"""Cells that locate a phase boundary."""

from typing import Any, ClassVar, Literal, Self

from pydantic import Field

from repsys.cells.base import Probability
from repsys.cells.cavity import Theory
from repsys.model.records import Assumed
from repsys.theory.equation import Iteration


class Boundary(Theory):
    """Find where the phase changes as one parameter moves, by density evolution."""

    kind: ClassVar = "boundary"
    plotted: ClassVar = ("location",)
    founding: ClassVar = (*Theory.founding, "along", "until")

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

    def miniature(self) -> Self:
        return self.replace(steps=2, bins=16)

    def _may_be_attacked(self) -> bool:
        return self.attack > 0 or self.along == "attack"

    def seconds(self) -> float:
        return 10 * self._density_seconds()

    def megabytes(self) -> float:
        return self._density_megabytes()
