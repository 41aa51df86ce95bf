"""The paper's belief propagation (Appendix A), on the fastest kernel that can do the job."""

from repsys.inference.general.bp import general_bp
from repsys.inference.general.posterior import paper_posterior
from repsys.inference.method import Cost, Estimates, Method
from repsys.inference.padded.slots import lay_out
from repsys.model.assumptions import couplings
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run


def infer(
    batch: Instance,
    planted: Planted,
    assumed: Assumed,
    run: Run,
    damping: float = 0.0,
    loss: float = 0.0,
    bits: int | None = None,
) -> Estimates:
    if damping or loss or bits or not planted.topology.regular:
        return general_bp(batch, paper_posterior(*assumed), run, damping, loss, bits)

    from repsys.inference.padded.bp import padded_bp  # which loads numba

    if batch.replies is not None:
        batch = batch._replace(ratings=(batch.ratings + batch.replies) // 2)
    slots = lay_out(batch)
    beliefs = padded_bp(slots, couplings(*assumed, slots.width), run.max_sweeps, run.tolerance)
    return Estimates(beliefs.odds, beliefs.iterations, beliefs.converged, even=1.0)


def _cost(planted: Planted, max_sweeps: int, **options: float | None) -> Cost:
    per_sweep = 0.7 if planted.degree == 3 else 1.0
    if any(options.values()) or not planted.topology.regular:
        per_sweep = 3.0 + 2.0 * sum(map(bool, options.values()))
    return Cost(0.5 * max_sweeps * per_sweep)


BP = Method(__name__, infer, ("damping", "loss", "bits"), cost=_cost)
