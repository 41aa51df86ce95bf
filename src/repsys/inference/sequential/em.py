"""Reputations and parameters together: expectation maximisation on top of BP.

Each sweep of BP is an E-step and is followed by an exact M-step. Waiting for BP to converge in
between would reach the same fixed points, the stationary points of the Bethe free energy.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from repsys.inference.constants import LOG_ODDS_TIE
from repsys.inference.sequential.likelihoods import Model
from repsys.inference.sequential.network import Network
from repsys.inference.sequential.propagation import Beliefs
from repsys.support.arrays import Floats

# Learning stops at this many times BP's tolerance. The parameters' further digits would come
# slowly, and lie far below their statistical error.
_EM_SLACK = 100


@dataclass(frozen=True)
class Fit:
    """The model that EM ended with, and what BP infers under it."""

    model: Model
    log_odds: Floats  # by entity: ln P(reliable) / P(unreliable) = 2βĥ, and exactly 0 for a tie
    free_energy: float  # Bethe's estimate of −ln P(ratings)
    sweeps: int
    converged: bool


def fit(
    network: Network,
    model: Model,
    *,
    learn_ratings: bool,
    learn_q: bool,
    damping: float = 0.0,
    max_sweeps: int = 1000,
    tolerance: float = 1e-7,
    report: Callable[[float, float], None] | None = None,
) -> Fit:
    """Run BP from zero messages, learning the model's p (or table) and q if asked.

    Without convergence, the estimate comes from the last sweep. `report(done, 1)` is called after
    each sweep. `done` is the share of the sweeps used up or of the digits settled, whichever is
    larger.
    """
    beliefs = Beliefs(network)
    learning, slack = learn_ratings or learn_q, _EM_SLACK * tolerance
    change, sweeps = beliefs.sweep(model, damping), 1
    while sweeps < max_sweeps and (learning or change >= tolerance):
        if learning:
            previous, model = model, _maximise(model, beliefs, learn_ratings, learn_q)
            learning = change >= slack or _distance(previous, model) >= slack
        change, sweeps = beliefs.sweep(model, damping), sweeps + 1
        if report:  # No result depends on this.
            report(max(sweeps / max_sweeps, math.log(max(change, tolerance), tolerance)), 1)

    if learn_q and model.has_swapped_classes(beliefs.pairs):
        model = model.mirrored()
        beliefs.mirror()
    log_odds = np.where(abs(beliefs.log_odds) < LOG_ODDS_TIE, 0.0, beliefs.log_odds)
    converged = not learning and change < tolerance
    return Fit(model, log_odds, beliefs.free_energy(model), sweeps, converged)


def _maximise(model: Model, beliefs: Beliefs, learn_ratings: bool, learn_q: bool) -> Model:
    """The M-step: the most likely parameters, given BP's present marginals."""
    if learn_ratings:
        model = model.fitted(beliefs.pairs)
    good, bad = beliefs.classes.tolist()
    if learn_q and good + bad > 0:
        model = replace(model, q=good / (good + bad))
    return model


def _distance(one: Model, other: Model) -> float:
    """The largest difference between two models, in q or in any likelihood."""
    return max(abs(one.q - other.q), abs(one.likelihoods() - other.likelihoods()).max())
