"""Expectation maximisation on the block model: it learns the classes' shares, `praise` and C."""

import math
from typing import NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.compiled.lanes import filled, short_row, store, total
from repsys.compiled.prefetch import prefetch
from repsys.inference.general.block_model import (
    LOOKAHEAD,
    TINY,
    BlockModel,
    edge_weights,
    initial_beliefs,
    message,
    sweep,
)
from repsys.inference.general.graph import Graph
from repsys.inference.general.posterior import DOUBT
from repsys.support.arrays import Floats


class Fit(NamedTuple):
    model: BlockModel
    marginals: Floats  # (n, K), by node
    log_likelihood: float  # Bethe's, Σ_i ln Z_i − Σ_ij ln Z_ij
    sweeps: int
    converged: bool


@kernel
def fit(graph: Graph, model: BlockModel, max_sweeps: int, tolerance: float) -> Fit:
    """BP with an M-step after every second sweep. It changes the model's arrays in place."""
    beliefs, is_still, sweeps = initial_beliefs(graph, model), False, 0
    while True:
        was_still = is_still
        is_still, log_z = sweep(graph, model, beliefs, sweeps, tolerance, 0.0)
        # An M-step lies before one of any two sweeps, so both must leave the beliefs as they were.
        settled, sweeps = was_still and is_still, sweeps + 1
        is_last = settled or sweeps == max_sweeps
        if is_last or sweeps % 2 == 0:
            # The likelihood needs Z_ij from the beliefs that gave Z_i. EM takes the newer ones.
            counts, log_z_edges = _count_pairs(graph, model, beliefs.cavity[(sweeps - is_last) % 2])
            if is_last:
                return Fit(model, beliefs.marginals, log_z - log_z_edges, sweeps, settled)
            _maximise(counts, beliefs.marginals, model)


@kernel
def _count_pairs(graph: Graph, model: BlockModel, cavity: Floats) -> tuple[Floats, float]:
    """The expected number of edges, of shape (4, K, K), and Σ ln Z_ij.

    An edge is counted from one of its slots: by its kind, its neighbour's class and its owner's.
    """
    classes, count, weights = model.classes, len(model.classes), edge_weights(model)
    counts, product, log_z = np.zeros(weights.shape), 1.0, 0.0
    edges, reverse, last = graph.edges, graph.reverse, graph.edges.size - 1
    for edge, slot in enumerate(edges):
        soon, later = edges[min(edge + LOOKAHEAD, last)], edges[min(edge + 2 * LOOKAHEAD, last)]
        prefetch(reverse, later)
        prefetch(cavity, count * soon)
        prefetch(cavity, count * reverse[soon])
        kind, back, own = graph.kinds[slot], reverse[slot], short_row(cavity, slot, classes)
        z = total(own * message(weights, kind, cavity, back, classes))
        own /= z
        for t in range(count):
            place = count * kind + t
            store(counts, place, short_row(counts, place, classes) + own * cavity[back, t])
        product *= z  # One logarithm serves many edges.
        if not TINY < product < 1 / TINY:
            log_z, product = log_z + math.log(product), 1.0
    for place in range(4 * count):
        store(counts, place, short_row(counts, place, classes) * short_row(weights, place, classes))
    return counts.reshape(4, count, count), log_z + math.log(product)


@kernel
def _maximise(counts: Floats, marginals: Floats, model: BlockModel) -> None:
    """The M-step: set the model's arrays to their likeliest values, given the expected counts.

    C(s, t) is the share of the edges between s and t, over the product of its two marginals.
    """
    count, n = len(model.classes), len(marginals)
    members = filled(short_row(marginals, 0, model.classes), 0)
    for node in range(n):
        members += short_row(marginals, node, model.classes)
    store(model.priors, 0, max(members / n, DOUBT))
    stubs, all_stubs = np.zeros(count), 0.0
    for s in range(count):
        for t in range(count):
            positive, negative = _ratings_given(counts, s, t)
            model.praise[s, t] = positive / (positive + negative)
            model.links[s, t] = positive + negative
            stubs[s] += positive + negative
        all_stubs += stubs[s]
    for s in range(count):
        for t in range(count):
            model.links[s, t] *= all_stubs / (stubs[s] * stubs[t])


@bare_kernel
def _ratings_given(counts: Floats, s: int, t: int) -> tuple[float, float]:
    """The positive and the negative ratings of class t by class s. Neither is quite zero."""
    positive = counts[2, t, s] + counts[3, t, s] + counts[1, s, t] + counts[3, s, t]
    negative = counts[0, t, s] + counts[1, t, s] + counts[0, s, t] + counts[2, s, t]
    return positive + DOUBT, negative + DOUBT
