"""BP on a signed stochastic block model, whose nodes fall into any number K of classes.

An edge whose ratings are of a given kind has the weight ψ(s, t) = L(kind, s, t) C(s, t), where L is
the likelihood of the ratings, and C says how much likelier than chance a link between the classes
s and t is. With b_k→i the cavity belief of node k, a parallel sweep computes

    w_k→i(s) = Σ_t ψ(s, t) b_k→i(t)
    b_i(s) = prior_i(s) [Σ_t C(s, t) m_t]^−d Π_k w_k→i(s) / Z_i        b_i→j ∝ b_i / w_j→i

Here d is i's degree, and m is the mean of all cavity beliefs. The factor with m stands for the
edges that are absent. Without it, C > 1 within a class would draw all nodes into one class.

In the kernels a belief is one vector of `repsys.compiled.lanes`, with a lane for each class.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from repsys.compiled.jit import kernel
from repsys.compiled.lanes import anywhere, filled, inlined, short_row, store, total
from repsys.compiled.prefetch import prefetch
from repsys.inference.general.graph import Graph
from repsys.inference.general.posterior import DOUBT, directed
from repsys.support.arrays import Floats

# No belief is smaller. A product that falls below this, or exceeds its inverse, is moved into a
# logarithm, so that a hub's stays within a float's range.
TINY = 1e-100
LOOKAHEAD = 16  # A belief is fetched from main memory this many nodes or edges before it is needed.

# The numbers 0 … K − 1. numba compiles a kernel for each length of a tuple, and so for each K.
Classes = tuple[int, ...]


class BlockModel(NamedTuple):
    classes: Classes
    priors: Floats  # (n, K) by node, or (1, K) if all nodes have the same
    links: Floats  # (K, K): C, which is symmetric
    praise: Floats  # (K, K): the chance of a positive rating, by the rater's class and the ratee's
    is_directed: bool  # whether an edge has two ratings; if it has one, `praise` is symmetric


class Beliefs(NamedTuple):
    cavity: Floats  # (2, slots, K): sweep t reads the copy t % 2, and writes the other
    mean: Floats  # (1, K): m
    marginals: Floats  # (n, K), by node


def block_model(priors: Floats, links: Floats, praise: Floats, is_directed: bool) -> BlockModel:
    """The model, with its own copies of the arrays, in the one layout that is compiled for."""
    priors, links, praise = (np.array(it, float, order="C") for it in (priors, links, praise))
    return BlockModel(tuple(range(len(links))), np.atleast_2d(priors), links, praise, is_directed)


def odds_of(marginals: Floats, chosen: np.ndarray) -> Floats:
    """Each node's odds of being in one of the classes that the mask `chosen` picks."""
    return marginals[:, chosen].sum(axis=1) / marginals[:, ~chosen].sum(axis=1)


@kernel
def propagate(
    graph: Graph, model: BlockModel, max_sweeps: int, tolerance: float, damping: float
) -> tuple[Floats, int, bool]:
    """Sweep until no cavity belief moves by `tolerance`: the marginals, sweeps and convergence."""
    beliefs, settled, sweeps = initial_beliefs(graph, model), False, 0
    while not settled and sweeps < max_sweeps:
        settled, _ = sweep(graph, model, beliefs, sweeps, tolerance, damping)
        sweeps += 1
    return beliefs.marginals, sweeps, settled


@kernel
def initial_beliefs(graph: Graph, model: BlockModel) -> Beliefs:
    """Every cavity belief starts at its node's prior."""
    count, slots, n = len(model.classes), graph.kinds.size, graph.degrees.size
    beliefs = Beliefs(np.empty((2, slots, count)), np.zeros((1, count)), np.empty((n, count)))
    for slot in range(slots):
        row = graph.neighbours[graph.reverse[slot]] if len(model.priors) > 1 else 0
        for s in range(count):
            beliefs.cavity[0, slot, s] = max(model.priors[row, s], TINY)
            beliefs.mean[0, s] += model.priors[row, s] / slots
    return beliefs


@kernel
def edge_weights(model: BlockModel) -> Floats:
    """ψ, of shape (4K, K). Row K × kind + t is for a neighbour of class t, by the owner's class."""
    count, likelihoods = len(model.classes), directed(model.praise)
    weights = np.empty((4 * count, count))
    for s in range(count):
        for t in range(count):
            if not model.is_directed:
                likelihoods[0, s, t] = max(1 - model.praise[s, t], DOUBT)
                likelihoods[3, s, t] = max(model.praise[s, t], DOUBT)
            for kind in range(4):
                weights[count * kind + t, s] = likelihoods[kind, s, t] * model.links[s, t]
    return weights


@inlined
def message(weights: Floats, kind: int, cavity: Floats, slot: int, classes: Classes) -> Any:
    """w = Σ_t ψ(s, t) b(t) as a vector over s, for the cavity belief b in this slot."""
    first = len(classes) * kind
    w = short_row(weights, first, classes) * cavity[slot, 0]
    for t in range(1, len(classes)):
        w += short_row(weights, first + t, classes) * cavity[slot, t]
    return w


@kernel
def sweep(
    graph: Graph, model: BlockModel, beliefs: Beliefs, number: int, tolerance: float, damping: float
) -> tuple[bool, float]:
    """Make sweep `number`, counted from 0.

    Returns whether no cavity belief moved by `tolerance`, and Σ ln Z_i.
    """
    classes, priors, marginals, mean = model.classes, model.priors, beliefs.marginals, beliefs.mean
    rows, kinds, reverse = graph.rows, graph.kinds, graph.reverse
    old, new = beliefs.cavity[number % 2], beliefs.cavity[1 - number % 2]
    weights, received = edge_weights(model), np.empty((rows.size, len(classes)))
    zero = change = sums = filled(short_row(priors, 0, classes), 0)
    absent = 1 / max(message(model.links, 0, mean, 0, classes), TINY)
    product, log_z = 1.0, 0.0
    for node, degree in enumerate(graph.degrees):
        belief, logs, has_logs = short_row(priors, min(node, len(priors) - 1), classes), zero, False
        for k in range(np.uint64(degree)):
            slot = np.uint64(rows[k] + node)
            prefetch(old, len(classes) * reverse[min(rows[k] + node + LOOKAHEAD, len(old) - 1)])
            w = message(weights, kinds[slot], old, reverse[slot], classes)
            store(received, k, w)
            belief *= w * absent
            if anywhere((belief < TINY) | (belief > 1 / TINY)):
                belief, logs, has_logs = zero + 1, logs + math.log(belief), True
        if has_logs:
            logs += math.log(belief)
            store(marginals, node, logs)
            largest = marginals[node].max()
            belief, log_z = math.exp(logs - largest), log_z + largest

        z = total(belief)
        store(marginals, node, max(belief / z, TINY))
        product *= z  # One logarithm serves many nodes.
        if not TINY < product < 1 / TINY:
            log_z, product = log_z + math.log(product), 1.0

        for k in range(np.uint64(degree)):
            slot = np.uint64(rows[k] + node)
            before, cavity = short_row(old, slot, classes), belief / short_row(received, k, classes)
            cavity = max(cavity / total(cavity), TINY)
            change = max(change, abs(cavity - before))
            if damping > 0:  # This share of the old belief's logarithm is kept.
                cavity *= math.exp(damping * math.log(before / cavity))
                cavity /= total(cavity)
            store(new, slot, cavity)
            sums += cavity
    store(mean, 0, sums / max(len(new), 1))
    return not anywhere(change >= tolerance), log_z + math.log(product)
