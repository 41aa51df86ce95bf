"""The paper's BP, averaged over the second half of its sweeps where it does not converge."""

import numpy as np

from repsys.compiled.jit import kernel
from repsys.inference.general.graph import Ratings, graph_of, ratings_of, write_estimates
from repsys.inference.general.posterior import Posterior, paper_posterior
from repsys.inference.general.sweep import cavity_odds, initial_messages, marginal_odds, send
from repsys.inference.method import Damping, Estimates, Method, empty_estimates
from repsys.inference.odds import convergence_band
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run


def infer(
    batch: Instance, planted: Planted, assumed: Assumed, run: Run, *, damping: Damping = 0.0
) -> Estimates:
    posterior, found = paper_posterior(*assumed), empty_estimates(batch, even=1.0)
    band = convergence_band(posterior.beta, run.tolerance)
    _average(ratings_of(batch), posterior, run.max_sweeps, band, damping, found)
    return found


@kernel
def _average(
    ratings: Ratings,
    posterior: Posterior,
    max_sweeps: int,
    band: float,
    damping: float,
    found: Estimates,
) -> None:
    """Run BP on each instance. If it does not settle, use the odds of its mean marginals."""
    odds = np.empty(ratings.n)
    for run in range(len(found.scores)):
        graph = graph_of(ratings, run)
        messages = initial_messages(graph, posterior.likelihoods)
        good, bad = np.zeros(ratings.n), np.zeros(ratings.n)  # sums of (1 ± tanh βĥ) / 2
        marginal_odds(graph, messages.sent, posterior.prior, messages.received, odds)
        settled, sweeps = False, 0
        while not settled and sweeps < max_sweeps:
            cavity_odds(graph, odds, messages.received, messages.proposed)
            settled, sweeps = send(messages, damping, band), sweeps + 1
            marginal_odds(graph, messages.sent, posterior.prior, messages.received, odds)
            if sweeps > max_sweeps // 2:
                for i in range(ratings.n):
                    chance_bad = 1 / (1 + odds[i])
                    good[i] += odds[i] * chance_bad
                    bad[i] += chance_bad
        if not settled:
            for i in range(ratings.n):
                odds[i] = good[i] / bad[i]
        write_estimates(found, run, graph, odds, sweeps, settled)


AVERAGED = Method(__name__, infer, assumes=True)
