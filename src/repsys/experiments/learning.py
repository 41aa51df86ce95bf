"""How much of the penalty for wrong parameters (figure 6) expectation maximisation removes."""

from collections import defaultdict

import numpy as np

from repsys.inference.sequential.em import Fit, fit
from repsys.inference.sequential.likelihoods import PaperModel
from repsys.inference.sequential.network import connect_mutual
from repsys.model.instance import Instance, plant
from repsys.model.records import Assumed, Planted, Run
from repsys.support.progress import report
from repsys.support.statistics import Results, mean_and_error


def learn(planted: Planted, assumed: Assumed, run: Run) -> Results:
    """Compare, on the same planted instances, BP at (p, q), BP at (p̂, q̂), and EM from (p̂, q̂).

    `penalty` is the error that the wrong parameters add, and `residual` what EM leaves of it.
    """
    samples = defaultdict(list)
    # As in the paper, EM searches p ≥ ½, unless the truth or the start lies below. The ratings
    # cannot say which class is which, so q stays on the side of ½ on which it starts.
    may_lie, reliable_are_few = min(planted.p, assumed.p_hat) < 0.5, assumed.q_hat < 0.5
    truth, guess = PaperModel(planted.p, planted.q), PaperModel(*assumed, may_lie, reliable_are_few)
    seeds = np.random.SeedSequence(run.seed).generate_state(run.runs, np.uint64)
    for done, seed in enumerate(seeds, 1):
        for name, value in _compare(plant(planted, int(seed)), truth, guess, run).items():
            samples[name].append(value)
        report(done, run.runs)
    summary: Results = {}
    for name, values in samples.items():
        summary |= mean_and_error(name, np.array(values))
    return summary


def _compare(
    instance: Instance, truth: PaperModel, guess: PaperModel, run: Run
) -> dict[str, float]:
    """One instance's value of each result that `learn` averages."""
    network = connect_mutual(len(instance.reputations), instance.pairs, instance.ratings)

    def error(result: Fit) -> float:
        return float(1 - np.mean(np.sign(result.log_odds) * instance.reputations)) / 2

    known, mismatched = (
        error(fit(network, model, learn_ratings=False, learn_q=False, max_sweeps=run.max_sweeps))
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
