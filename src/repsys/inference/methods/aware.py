"""BP with the true likelihood: it knows p, q, and the adversary or the attack."""

from repsys.inference.general.bp import propagate
from repsys.inference.general.noisy import propagate_with_noisy
from repsys.inference.general.posterior import true_posterior
from repsys.inference.method import Estimates, Method
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run


def infer(
    batch: Instance, planted: Planted, assumed: Assumed, run: Run, damping: float = 0.0
) -> Estimates:
    if planted.noise.noisy_share > 0:
        return propagate_with_noisy(batch, planted, run, damping)
    return propagate(batch, true_posterior(planted), run, damping)


AWARE = Method(__name__, infer, ("damping",))
