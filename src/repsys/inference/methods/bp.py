"""The paper's belief propagation (Appendix A)."""

from repsys.inference.method import Estimates, Method
from repsys.inference.parallel.slots import lay_out
from repsys.model.assumptions import couplings
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run


def infer(batch: Instance, planted: Planted, assumed: Assumed, run: Run) -> Estimates:
    from repsys.inference.parallel.bp import propagate

    slots = lay_out(batch)
    beliefs = propagate(slots, couplings(*assumed, slots.width), run.max_sweeps, run.tolerance)
    return Estimates(beliefs.odds, beliefs.iterations, beliefs.converged, even=1.0)


BP = Method(__name__, infer)
