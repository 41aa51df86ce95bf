"""How much of the penalty for wrong parameters (figure 6) expectation maximisation removes."""

from collections import defaultdict

import numpy as np

from repsys.inference.sequential.em import Fit, fit
from repsys.inference.sequential.likelihoods import PaperModel
from repsys.inference.sequential.network import connect_mutual
from repsys.model.instance import Instance, plant
from repsys.statistics import mean_and_error

_PAPER_SWEEPS = 100  # appendix A's limit, for the runs with fixed parameters


def learn(
    *, p: float, q: float, p_hat: float, q_hat: float, n: int, degree: float, runs: int, seed: int
) -> dict[str, float | None]:
    """Compare, on the same planted instances, BP at (p, q), BP at (p̂, q̂), and EM from (p̂, q̂).

    `penalty` is the error that the wrong parameters add, and `residual` what EM leaves of it.
    """
    samples = defaultdict(list)
    for run_seed in np.random.SeedSequence(seed).generate_state(runs, np.uint64):
        instance = plant(p=p, q=q, n=n, degree=degree, seed=int(run_seed))
        for name, value in _compare(instance, PaperModel(p, q), PaperModel(p_hat, q_hat)).items():
            samples[name].append(value)
    summary: dict[str, float | None] = {}
    for name, values in samples.items():
        summary |= mean_and_error(name, np.array(values))
    return summary


def _compare(instance: Instance, truth: PaperModel, guess: PaperModel) -> dict[str, float]:
    network = connect_mutual(len(instance.reputations), instance.pairs, instance.ratings)

    def error(result: Fit) -> float:
        return float(1 - np.mean(np.sign(result.log_odds) * instance.reputations)) / 2

    known, mismatched = (
        error(fit(network, model, learn_ratings=False, learn_q=False, max_sweeps=_PAPER_SWEEPS))
        for model in (truth, guess)
    )
    learnt = fit(network, guess, learn_ratings=True, learn_q=True)
    assert isinstance(learnt.model, PaperModel)
    return {
        "error": error(learnt),
        "known_error": known,
        "mismatched_error": mismatched,
        "penalty": mismatched - known,
        "residual": error(learnt) - known,
        "p_learnt": learnt.model.p,
        "q_learnt": learnt.model.q,
        "converged": float(learnt.converged),
    }
