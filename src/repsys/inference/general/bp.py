"""Appendix A's BP on any graph and posterior, with messages that may be damped, rounded or lost.

Without those three, and on the paper's posterior, this computes `belief_propagation` and
`effective_fields` of the_paper.py from the steps in `sweep`.
"""

from typing import NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.inference.general.elementary import log
from repsys.inference.general.graph import Ratings, graph_of, ratings_of, write_estimates
from repsys.inference.general.posterior import Posterior
from repsys.inference.general.sweep import (
    all_within,
    cavity_odds,
    initial_messages,
    multiply_in,
    send,
)
from repsys.inference.method import Estimates, empty_estimates
from repsys.inference.odds import convergence_band
from repsys.model.instance import Instance
from repsys.model.randomness import Seeds, random_word, spawn
from repsys.model.records import Run
from repsys.support.arrays import Floats

_ROUNDING = 1e-9  # A bias this many bin widths from the border of two bins counts as on it.


class _Links(NamedTuple):
    """What happens to a message on its way."""

    damping: float
    loss: float
    levels: Floats  # the values to which w is rounded; empty if it is not rounded


def general_bp(
    batch: Instance,
    posterior: Posterior,
    run: Run,
    damping: float,
    loss: float = 0.0,
    bits: int | None = None,
    priors: Floats | None = None,
) -> Estimates:
    """Sweep in parallel from h = u = 0, until no h moves by as much as the tolerance.

    `priors`, of shape (runs, n), are each entity's prior odds if they differ from the posterior's.
    """
    bins = 2**bits if bits else 0
    centres = np.linspace(-1, 1, 2 * bins + 1)[1::2]  # of equal bins that cover −1 ≤ u ≤ 1
    links = _Links(float(damping), float(loss), np.exp(2 * abs(posterior.beta) * centres))
    seeds = np.zeros(len(batch.pairs), np.uint64) if batch.seeds is None else batch.seeds
    found, band = empty_estimates(batch, even=1.0), convergence_band(posterior.beta, run.tolerance)
    priors = np.empty((0, 0)) if priors is None else priors
    _run_bp(ratings_of(batch), posterior, priors, links, run.max_sweeps, band, seeds, found)
    return found


@kernel
def _run_bp(
    ratings: Ratings,
    posterior: Posterior,
    priors: Floats,
    links: _Links,
    max_sweeps: int,
    band: float,
    seeds: Seeds,
    found: Estimates,
) -> None:
    """Run BP on each instance in turn, and fill `found`. An empty `priors` stands for None."""
    odds = np.empty(ratings.n)
    for run in range(seeds.size):
        graph = graph_of(ratings, run)
        messages = initial_messages(graph, posterior.likelihoods)
        delivered = np.ones(messages.sent.size) if links.loss > 0 else messages.sent
        settled, sweeps = False, 0
        while True:
            if priors.size:
                for node, entity in enumerate(graph.entities):
                    odds[node] = priors[run, entity]
            else:
                for node in range(odds.size):
                    odds[node] = posterior.prior
            multiply_in(graph, delivered, messages.received, odds)
            if settled or sweeps == max_sweeps:
                break
            cavity_odds(graph, odds, messages.received, messages.proposed)
            settled = send(messages, links.damping, band)
            if sweeps == 0:
                # An adversary's ratings bias a receiver even when the sender's h is zero. So the
                # start is a fixed point only if u, too, has stayed at zero.
                settled = settled and all_within(messages.sent, messages.received, band)
            if links.levels.size:
                _round(messages.sent, abs(posterior.beta), links.levels)
            if links.loss > 0:
                # Fields also stand still when messages are lost, so all must have arrived.
                settled = settled and all_within(messages.sent, delivered, band)
                _deliver(messages.sent, links.loss, random_word(seeds[run], sweeps), delivered)
            sweeps += 1
        write_estimates(found, run, graph, odds, sweeps, settled)


@bare_kernel
def _round(sent: Floats, beta: float, levels: Floats) -> None:
    """Move each u to the centre of its bin, the upper one if it lies on a border.

    A bias of zero, as on an edge with J = 0, is not sent: either bin would favour one side.
    """
    scale, half = levels.size / (4 * beta), levels.size / 2
    for slot in range(sent.size):
        sent[slot] = scale * log(sent[slot])  # u in bin widths, in a loop that vectorises
    for slot in range(sent.size):
        place = min(max(sent[slot] + half + _ROUNDING, 0.0), levels.size - 1.0)
        level = levels[np.uint32(np.int32(place))]
        sent[slot] = level if abs(sent[slot]) > _ROUNDING else 1.0


@kernel
def _deliver(sent: Floats, loss: float, seed: np.uint64, delivered: Floats) -> None:
    """Replace each delivered message by the one just sent, unless that one is lost."""
    draws = spawn(seed, 0, sent.size // 2).view(np.int32)  # two from each 64-bit word
    threshold = np.int32(int(loss * 2.0**32) - 2**31)
    for slot in range(sent.size):
        new, old = sent[slot], delivered[slot]
        delivered[slot] = old if draws[slot] < threshold else new
