"""Belief propagation that knows of section 6.2's noisy nodes, whose ratings are coin tosses.

A share g of the nodes is noisy. A node is reliable, unreliable or noisy with the weights
A₊, A₋ and g, where P(±) is the prior:

    A± = (1 − g) P(±) Π_k [1 ± (2p − 1) J μ_k]          μ = (A₊ − A₋) / (A₊ + A₋ + g)

With μ = tanh βh, a message passes an edge as in the paper's BP, and the factors of A₊ and A₋ are
2w / (1 + w) and 2 / (1 + w).
"""

import numpy as np

from repsys.compiled.jit import kernel
from repsys.inference.general.graph import Ratings, graph_of, ratings_of, write_estimates
from repsys.inference.general.posterior import paper_posterior, true_priors
from repsys.inference.general.sweep import cavity_odds, initial_messages, multiply_in, send
from repsys.inference.method import Estimates, empty_estimates
from repsys.inference.odds import convergence_band
from repsys.model.instance import Instance
from repsys.model.records import Planted, Run
from repsys.support.arrays import Floats


def noisy_bp(batch: Instance, planted: Planted, run: Run, damping: float) -> Estimates:
    """Each entity's odds of being reliable and, as `suspicion`, its odds of being noisy."""
    likelihoods, _, beta = paper_posterior(planted.p, planted.q)
    found, suspicion = empty_estimates(batch, even=1.0), np.empty(batch.reputations.shape)
    q, g = true_priors(batch, planted), planted.noise.noisy_share
    band = convergence_band(beta, run.tolerance)
    _run_noisy_bp(
        ratings_of(batch), likelihoods, q, g, run.max_sweeps, band, damping, found, suspicion
    )
    return found._replace(suspicion=suspicion)


@kernel
def _run_noisy_bp(
    ratings: Ratings,
    likelihoods: Floats,
    priors: Floats,
    g: float,
    max_sweeps: int,
    band: float,
    damping: float,
    found: Estimates,
    suspicion: Floats,
) -> None:
    """Fill `found` and `suspicion`. `priors`, of shape (runs, n), holds each entity's P(+).

    The steps of `sweep` run twice, for A₊ and for A₋. A noisy node has a reputation too, of which
    its ratings say nothing. So the weight g is split between the two as the prior is.
    """
    good, bad = np.empty(ratings.n), np.empty(ratings.n)  # A₊ and A₋
    odds = np.empty(ratings.n)
    for run in range(len(suspicion)):
        graph = graph_of(ratings, run)
        messages = initial_messages(graph, likelihoods)
        slots, q = graph.kinds.size, priors[run][graph.entities]
        if_good, if_bad, received = np.empty(slots), np.empty(slots), messages.received
        settled, sweeps = False, 0
        while True:
            for slot in range(slots):
                if_bad[slot] = 2 / (1 + messages.sent[slot])
                if_good[slot] = messages.sent[slot] * if_bad[slot]
            for i in range(ratings.n):
                good[i], bad[i] = (1 - g) * q[i], (1 - g) * (1 - q[i])
            multiply_in(graph, if_good, received, good)
            cavity_odds(graph, good, received, if_good)  # It now holds the cavity's A₊.
            multiply_in(graph, if_bad, received, bad)
            cavity_odds(graph, bad, received, if_bad)
            if settled or sweeps == max_sweeps:
                break
            for slot in range(slots):
                # x = (1 + μ) / (1 − μ)
                messages.proposed[slot] = (if_good[slot] + g / 2) / (if_bad[slot] + g / 2)
            settled, sweeps = send(messages, damping, band), sweeps + 1

        for i, entity in enumerate(graph.entities):
            suspicion[run, entity] = g / (good[i] + bad[i])
            odds[i] = (good[i] + g * q[i]) / (bad[i] + g * (1 - q[i]))
        write_estimates(found, run, graph, odds, sweeps, settled)
