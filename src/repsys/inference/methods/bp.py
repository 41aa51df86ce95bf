"""The paper's belief propagation (Appendix A), on the fastest kernel that can do the job."""

from typing import Annotated

from pydantic import Field

from repsys.inference.general.bp import general_bp
from repsys.inference.general.posterior import paper_posterior
from repsys.inference.method import Cost, Damping, Estimates, Method
from repsys.inference.padded.slots import lay_out
from repsys.model.assumptions import couplings
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run

Loss = Annotated[float, Field(ge=0, lt=1, description="the chance that a message is not delivered")]
Bits = Annotated[int | None, Field(ge=1, le=16, description="round each message to this many bits")]


def infer(
    batch: Instance,
    planted: Planted,
    assumed: Assumed,
    run: Run,
    *,
    damping: Damping = 0.0,
    loss: Loss = 0.0,
    bits: Bits = None,
) -> Estimates:
    """Use the padded kernel for plain BP on nearly equal degrees, and else the general one."""
    if damping or loss or bits or not planted.topology.fixed_degrees:
        return general_bp(batch, paper_posterior(*assumed), run, damping, loss, bits)

    from repsys.inference.padded.bp import padded_bp  # imported late, as it loads numba

    if batch.replies is not None:  # The paper's J is the mean of an edge's two ratings.
        batch = batch._replace(ratings=(batch.ratings + batch.replies) // 2)
    slots = lay_out(batch)
    beliefs = padded_bp(slots, couplings(*assumed, slots.width), run.max_sweeps, run.tolerance)
    return Estimates(beliefs.odds, beliefs.iterations, beliefs.converged, even=1.0)


def _cost(planted: Planted, max_sweeps: int, *, damping: float, loss: float, bits: int) -> Cost:
    per_sweep, options = 0.7 if planted.degree == 3 else 1.0, (damping, loss, bits)
    if any(options) or not planted.topology.fixed_degrees:
        per_sweep = 3.0 + 2.0 * sum(map(bool, options))
    return Cost(0.5 * max_sweeps * per_sweep)


BP = Method(__name__, infer, cost=_cost, assumes=True)
