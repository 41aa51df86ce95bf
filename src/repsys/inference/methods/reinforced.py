"""Reinforced BP: each node is pushed ever harder towards what it already believes.

After sweep t, a node's prior field βB is replaced by βB + γ t βĥ. This forces a decision even where
plain BP would never converge. The code holds all fields as log odds, such as 2βĥ.
"""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from repsys.compiled.jit import kernel
from repsys.inference.general.elementary import exp, log
from repsys.inference.general.graph import Ratings, graph_of, ratings_of, write_estimates
from repsys.inference.general.posterior import Posterior, paper_posterior
from repsys.inference.general.sweep import (
    MAX_LOG_ODDS,
    cavity_odds,
    initial_messages,
    marginal_odds,
    send,
)
from repsys.inference.method import Cost, Damping, Estimates, Method, empty_estimates
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run

_MAX_FEEDBACK = 2 * 30.0  # The βĥ that is fed back is capped at ±30.
_DECIDED = 2 * math.atanh(0.9999)  # A node has decided once |tanh βĥ| exceeds 0.9999.

Reinforcement = Annotated[
    float, Field(gt=0, le=100, description="γ, the rate at which a node's own belief gains weight")
]


def infer(
    batch: Instance,
    planted: Planted,
    assumed: Assumed,
    run: Run,
    *,
    reinforcement: Reinforcement = 0.1,
    damping: Damping = 0.0,
) -> Estimates:
    posterior, found = paper_posterior(*assumed), empty_estimates(batch)
    _reinforce(ratings_of(batch), posterior, run.max_sweeps, reinforcement, damping, found)
    return found


@kernel
def _reinforce(
    ratings: Ratings,
    posterior: Posterior,
    max_sweeps: int,
    gamma: float,
    damping: float,
    found: Estimates,
) -> None:
    """Sweep each instance until all its nodes have decided, and fill `found` with log odds.

    A node's field is the sum of `local`, its reinforced prior, and `evidence`, which is 2β Σ u.
    """
    n, log_prior = ratings.n, np.log(posterior.prior)
    for run in range(len(found.scores)):
        graph, fields = graph_of(ratings, run), np.zeros(n)
        messages = initial_messages(graph, posterior.likelihoods)
        local, evidence, odds = np.empty(n), np.zeros(n), np.empty(n)
        undecided, sweeps = n, 0
        while undecided > 0 and sweeps < max_sweeps:
            for i in range(n):
                local[i] = log_prior + gamma * sweeps * min(
                    max(fields[i], -_MAX_FEEDBACK), _MAX_FEEDBACK
                )
                odds[i] = exp(min(max(local[i] + evidence[i], -MAX_LOG_ODDS), MAX_LOG_ODDS))
            cavity_odds(graph, odds, messages.received, messages.proposed)
            send(messages, damping, 1.0)
            marginal_odds(graph, messages.sent, 1.0, messages.received, evidence)
            undecided, sweeps = 0, sweeps + 1
            for i in range(n):
                evidence[i] = log(evidence[i])
                fields[i] = local[i] + evidence[i]
                undecided += abs(fields[i]) <= _DECIDED
        write_estimates(found, run, graph, fields, sweeps, undecided == 0)


def _cost(planted: Planted, max_sweeps: int, *, reinforcement: float) -> Cost:
    return Cost(4.0 * min(max_sweeps, 10 + 1 / reinforcement))


REINFORCED = Method(__name__, infer, cost=_cost, assumes=True)
