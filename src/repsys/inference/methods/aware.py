"""BP with the true likelihood: it knows p, q, the adversary or attack, and of any hubs."""

from repsys.inference.general.bp import general_bp
from repsys.inference.general.noisy import noisy_bp
from repsys.inference.general.posterior import check_is_known, true_posterior, true_priors
from repsys.inference.method import Damping, Estimates, Method
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run


def infer(
    batch: Instance, planted: Planted, assumed: Assumed, run: Run, *, damping: Damping = 0.0
) -> Estimates:
    if planted.noise.noisy_share > 0:
        return noisy_bp(batch, planted, run, damping)
    odds = None
    if planted.unreliable_hubs:
        chances = true_priors(batch, planted)
        odds = chances / (1 - chances)
    return general_bp(batch, true_posterior(planted), run, damping, priors=odds)


AWARE = Method(__name__, infer, check=check_is_known, is_told=True)
