"""Section 3: the errors of BP and of the majority rule on planted instances."""

import numpy as np

from repsys.arrays import Floats, Signs
from repsys.inference.majority import majority_error, majority_votes
from repsys.inference.method import Infer
from repsys.inference.parallel.slots import lay_out
from repsys.model.attack import Noise
from repsys.model.instance import plant_batches
from repsys.model.records import Assumed, Planted, Run
from repsys.statistics import Results, mean_and_error

_TIE = 1e-13  # odds this close to even differ by rounding alone


def simulate(planted: Planted, assumed: Assumed, run: Run, infer: Infer) -> Results:
    measured = []
    for batch in plant_batches(planted, run):
        found = infer(batch, planted, assumed, run)
        slots = lay_out(batch)
        method_errors = _errors(found.scores - found.even, batch.reputations)
        vote_errors = _errors(majority_votes(slots), batch.reputations)
        measured.append([method_errors, found.iterations, found.converged, vote_errors])
    errors, iterations, converged, majority_errors = np.concatenate(measured, axis=1)

    degrees = np.count_nonzero(slots.ratings[0], axis=0)
    return {
        **mean_and_error("error", errors),
        "error_sd": float(errors.std()),
        **mean_and_error("iterations", iterations),
        **mean_and_error("converged", converged),
        **mean_and_error("majority_error", majority_errors),
        "majority_error_sd": float(majority_errors.std()),
        "majority_formula": _majority_formula(planted.noise, planted.q, degrees),
    }


def _errors(scores: np.ndarray, reputations: Signs) -> Floats:
    """ε = (1 − r̂·r/n)/2 for each run, with r̂ = sgn(score): a tie is half an error."""
    estimates = (scores > _TIE).view(np.int8) - (scores < -_TIE).view(np.int8)
    return (1 - (estimates * reputations).sum(axis=1) / reputations.shape[1]) / 2


def _majority_formula(noise: Noise, q: float, degrees: np.ndarray) -> float:
    """The binomial formula, averaged over degrees. The vote on a noisy node is a coin toss."""
    signal = (1 - noise.noisy_share) * noise.signal + noise.noisy_share / 2
    counts = np.bincount(degrees)
    honest = sum(int(count) * majority_error(signal, q, k) for k, count in enumerate(counts))
    return (1 - noise.noisy_share) * honest / degrees.size + noise.noisy_share / 2
