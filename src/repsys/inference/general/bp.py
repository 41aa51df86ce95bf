"""Belief propagation on any graph and posterior, over links that may be coarse or lossy."""

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.inference.convergence import convergence_band
from repsys.inference.general.elementary import log
from repsys.inference.general.graph import Graph, Ratings, connect, ratings_of, record
from repsys.inference.general.posterior import Posterior
from repsys.inference.general.sweep import agree, cut, gather, send, start
from repsys.inference.method import Estimates, blank
from repsys.model.instance import Instance
from repsys.model.randomness import Seeds, random_word, spawn
from repsys.model.records import Run
from repsys.support.arrays import Floats


def propagate(
    batch: Instance,
    posterior: Posterior,
    run: Run,
    damping: float,
    loss: float = 0.0,
    bits: int | None = None,
) -> Estimates:
    """Sweep in parallel from h = 0, until no h moves by as much as the tolerance."""
    cells = 2**bits if bits else 0
    centres = np.linspace(-1, 1, 2 * cells + 1)[1::2]  # of equal cells, for u in units of β
    levels = np.exp(2 * abs(posterior.beta) * centres)
    seeds = np.zeros(len(batch.pairs), np.uint64) if batch.seeds is None else batch.seeds
    found, band = blank(batch, even=1.0), convergence_band(posterior.beta, run.tolerance)
    _propagate(
        ratings_of(batch), posterior, run.max_sweeps, band, damping, loss, levels, seeds, found
    )
    return found


@kernel
def _propagate(
    ratings: Ratings,
    posterior: Posterior,
    max_sweeps: int,
    band: float,
    damping: float,
    loss: float,
    levels: Floats,
    seeds: Seeds,
    found: Estimates,
) -> None:
    odds = np.empty(ratings.n)
    for run in range(seeds.size):
        graph = connect(ratings, run)
        messages = start(graph, posterior.likelihoods)
        delivered = np.ones(messages.sent.size) if loss > 0 else messages.sent
        gather(graph, delivered, posterior.prior, messages.received, odds)
        settled, sweeps = False, 0
        while not settled and sweeps < max_sweeps:
            cut(graph, odds, messages.received, messages.proposed)
            settled = send(messages, damping, band)
            if levels.size:
                _round(graph, messages.sent, abs(posterior.beta), levels)
            if loss > 0:
                settled = settled and agree(messages.sent, delivered, band)  # no news is due
                _deliver(messages.sent, loss, random_word(seeds[run], sweeps), delivered)
            gather(graph, delivered, posterior.prior, messages.received, odds)
            sweeps += 1
        record(found, run, graph, odds, sweeps, settled)


@bare_kernel
def _round(graph: Graph, sent: Floats, beta: float, levels: Floats) -> None:
    """Move each u to the centre of its cell. An edge with J = 0 stays silent."""
    scale, last = levels.size / (4 * beta), levels.size - 1.0
    for slot in range(sent.size):
        sent[slot] = min(max(scale * log(sent[slot]) + levels.size / 2, 0.0), last)
    for slot, kind in enumerate(graph.kinds):
        level = levels[np.uint32(np.int32(sent[slot]))]
        sent[slot] = level if kind >> 1 == kind & 1 else 1.0


@kernel
def _deliver(sent: Floats, loss: float, seed: np.uint64, delivered: Floats) -> None:
    draws = spawn(seed, 0, sent.size // 2).view(np.int32)
    bar = np.int32(int(loss * 2.0**32) - 2**31)
    for slot in range(sent.size):
        new, old = sent[slot], delivered[slot]
        delivered[slot] = old if draws[slot] < bar else new
