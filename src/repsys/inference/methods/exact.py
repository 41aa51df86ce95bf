"""The true posterior's marginals, by variable elimination: no method has a lower mean error.

Summing out a node leaves a table over its separator, which joins the clique of the separator's
first node. A second pass, from the last node back, tells each clique what lies beyond it. Bit 0
of an index into a clique's table is its own node, and the next bits are the separator's.
"""

import math
from functools import cache

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.inference.general.elimination import Elimination, eliminate
from repsys.inference.general.graph import Graph, Ratings, graph_of, ratings_of, write_estimates
from repsys.inference.general.posterior import check_is_known, true_posterior, true_priors
from repsys.inference.method import Cost, Estimates, Method, empty_estimates
from repsys.model.graphs import Topology
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run
from repsys.support.arrays import Floats, Indices
from repsys.support.errors import InputError

MAX_WIDTH = 24  # the most nodes in a separator; time and memory double with each
_MAX_TYPICAL_WIDTH = 18  # This is lower, as some graphs of an ensemble are wider than typical.


def infer(batch: Instance, planted: Planted, assumed: Assumed, run: Run) -> Estimates:
    found, likelihoods = empty_estimates(batch, even=1.0), true_posterior(planted).likelihoods
    _solve(ratings_of(batch), likelihoods / likelihoods.max(), true_priors(batch, planted), found)
    if not found.converged.all():
        raise InputError(f"the method exact met a graph wider than {MAX_WIDTH}: lower n or degree")
    return found


@kernel
def _solve(ratings: Ratings, likelihoods: Floats, priors: Floats, found: Estimates) -> None:
    """Fill in `found` for each instance, given `priors` of shape (runs, n)."""
    for run in range(len(found.scores)):
        graph = graph_of(ratings, run)
        tree = eliminate(graph, MAX_WIDTH)
        if tree.width > MAX_WIDTH:  # No result depends on this, as the cell then fails.
            return
        odds = _marginals(graph, tree, likelihoods, priors[run])
        write_estimates(found, run, graph, odds, 1, True)


@kernel
def _marginals(graph: Graph, tree: Elimination, likelihoods: Floats, priors: Floats) -> Floats:
    """Each node's posterior odds of being reliable, from each one's prior chance."""
    n = graph.entities.size
    odds = np.empty(n)
    offsets = np.zeros(n + 1, np.int64)  # of each node's message, a table over its separator
    for node in range(n):
        offsets[node + 1] = offsets[node] + (1 << tree.sizes[node])
    messages, beyond = np.empty(offsets[n]), np.empty(1 << tree.width)
    table, index = np.empty(2 << tree.width), np.empty(2 << tree.width, np.uint32)

    for step in range(2 * n):
        node = tree.order[step if step < n else 2 * n - 1 - step]
        own = messages[offsets[node] : offsets[node + 1]]
        size = 2 * own.size
        _weigh_edges(graph, tree, node, likelihoods, priors[graph.entities[node]], table)
        child = tree.first_child[node]
        while child >= 0:
            _project(tree, node, child, index)
            _multiply(table[:size], messages[offsets[child] : offsets[child + 1]], index)
            child = tree.next_sibling[child]
        if step < n:
            for state in range(own.size):
                own[state] = table[2 * state] + table[2 * state + 1]
            continue

        good = bad = 0.0  # by now `own` holds what lies beyond this clique
        for state in range(own.size):
            table[2 * state] *= own[state]
            table[2 * state + 1] *= own[state]
            good, bad = good + table[2 * state], bad + table[2 * state + 1]
        odds[node] = good / bad
        child = tree.first_child[node]
        while child >= 0:
            theirs = messages[offsets[child] : offsets[child + 1]]
            _project(tree, node, child, index)
            beyond[: theirs.size] = 0.0
            for state in range(size):
                beyond[index[state]] += table[state]
            for state in range(theirs.size):
                theirs[state] = beyond[state] and beyond[state] / (good + bad) / theirs[state]
            child = tree.next_sibling[child]
    return odds


@bare_kernel
def _weigh_edges(
    graph: Graph, tree: Elimination, node: int, likelihoods: Floats, q: float, table: Floats
) -> None:
    """The node's prior times the likelihoods of its edges into the separator."""
    table[0], table[1] = q, 1 - q
    for bit in range(tree.sizes[node]):
        other, size = tree.members[tree.starts[node] + bit], 2 << bit
        kind = -1
        for k in range(graph.degrees[node]):
            if graph.neighbours[graph.rows[k] + node] == other:
                kind = int(graph.kinds[graph.rows[k] + node])
        for state in range(size):
            value = table[state]
            table[state] = value * likelihoods[kind, state & 1, 0] if kind >= 0 else value
            table[state + size] = value * likelihoods[kind, state & 1, 1] if kind >= 0 else value


@bare_kernel
def _project(tree: Elimination, node: int, child: int, index: Indices) -> None:
    """For each state of the node's clique, the state of the child's separator within it."""
    index[0], index[1], shared = 0, 1, 1
    for bit in range(tree.sizes[node]):
        weight, size = 0, 2 << bit
        member = tree.members[tree.starts[node] + bit]
        if shared < tree.sizes[child] and tree.members[tree.starts[child] + shared] == member:
            weight, shared = 1 << shared, shared + 1
        for state in range(size):
            index[size + state] = index[state] + weight


@bare_kernel
def _multiply(table: Floats, message: Floats, index: Indices) -> None:
    """Multiply a clique's table by a child's message, and scale it to a sum of 1."""
    total = 0.0
    for state in range(table.size):
        table[state] *= message[index[state]]
        total += table[state]
    for state in range(table.size):
        table[state] *= 1 / total


@cache
def _typical_width(topology: Topology, n: int, degree: float) -> float:
    """What the topology says of itself, or else the width of one of its graphs."""
    if topology.width:
        return min(topology.width(n, degree), n - 1)
    pairs = topology.sample(n, degree, np.zeros(1, np.uint64))
    signs = np.ones(pairs.shape[:2], np.int8)
    width = eliminate(graph_of(Ratings(n, pairs, signs, signs), 0), MAX_WIDTH).width
    return width if width <= MAX_WIDTH else math.inf


def _check(planted: Planted) -> None:
    check_is_known(planted)
    if planted.noise.noisy_share > 0:
        raise InputError("it does not take an attack on nodes; aware does")
    if planted.mixing < 1:
        raise InputError("it does not take mixing below 1; aware does")
    if planted.types > 1:
        raise InputError("it does not take an adversary of several types, such as gang; aware does")
    if _typical_width(planted.topology, planted.n, planted.degree) > _MAX_TYPICAL_WIDTH:
        raise InputError(
            f"at n = {planted.n} and degree {planted.degree:g} the graph is too wide to eliminate"
        )


def _cost(planted: Planted, max_sweeps: int) -> Cost:
    """Time and memory double with each unit of width. Memory must suffice for a wide graph."""
    width = _typical_width(planted.topology, planted.n, planted.degree)
    messages, unlucky = planted.n * planted.degree, min(1.5 * width, MAX_WIDTH)
    return Cost(300 + 300 * 2**width / messages, bytes=300 + 64 * 2**unlucky / messages)


EXACT = Method(__name__, infer, check=_check, cost=_cost, is_told=True)
