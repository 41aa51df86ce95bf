"""BP that learns its parameters from the ratings, by expectation maximisation (EM).

It learns q and the 2×2 table praise[rater's class, ratee's class], the chance of a positive rating,
where class 0 is reliable. Where each edge has one symmetric rating, that table is the paper's, and
has p as its only unknown. BP is the E-step, and an M-step follows every second sweep.
"""

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.inference.class_names import are_swapped
from repsys.inference.constants import EM_START_Q
from repsys.inference.general.em_start import first_praise, is_mostly_negative
from repsys.inference.general.graph import Graph, Ratings, graph_of, ratings_of, write_estimates
from repsys.inference.general.posterior import DOUBT, directed, symmetric
from repsys.inference.general.sweep import (
    cavity_odds,
    initial_messages,
    marginal_odds,
    send,
    set_likelihoods,
)
from repsys.inference.method import Cost, Estimates, Method, empty_estimates
from repsys.inference.odds import convergence_band
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run
from repsys.support.arrays import Floats


def infer(batch: Instance, planted: Planted, assumed: Assumed, run: Run) -> Estimates:
    is_directed, found = batch.replies is not None, empty_estimates(batch, even=1.0)
    _learn(
        ratings_of(batch),
        is_directed,
        first_praise(is_directed),
        run.max_sweeps,
        convergence_band(1, run.tolerance),
        found,
    )
    return found


@kernel
def _learn(
    ratings: Ratings,
    is_directed: bool,
    start: Floats,
    max_sweeps: int,
    band: float,
    found: Estimates,
) -> None:
    """Run EM on each instance, starting from the table `first_praise`, and fill `found`."""
    odds = np.empty(ratings.n)
    for run in range(len(found.scores)):
        graph = graph_of(ratings, run)
        praise, q = start.copy(), EM_START_Q
        if not is_directed and is_mostly_negative(graph):
            praise = 1 - praise
        likelihoods = _likelihoods(praise, is_directed)
        messages = initial_messages(graph, likelihoods)
        marginal_odds(graph, messages.sent, q / (1 - q), messages.received, odds)
        settled, is_still, sweeps = False, False, 0
        while not settled and sweeps < max_sweeps:
            cavity_odds(graph, odds, messages.received, messages.proposed)
            was_still, is_still = is_still, send(messages, 0.0, band)
            # Two sweeps in a row must change nothing, so that one of them follows an M-step.
            settled, sweeps = was_still and is_still, sweeps + 1
            marginal_odds(graph, messages.sent, q / (1 - q), messages.received, odds)
            if sweeps % 2 == 0:
                q = _share_of_reliable(odds)
                _fit_praise(_count_pairs(graph, messages.cavity, likelihoods), is_directed, praise)
                likelihoods = _likelihoods(praise, is_directed)
                set_likelihoods(graph, likelihoods, messages)

        # EM may have found the two classes under each other's names.
        # In the paper's model both classes rate alike, so only their sizes can tell them apart.
        if are_swapped(praise, q, graph.kinds.size) if is_directed else q < 0.5:
            for i in range(ratings.n):
                odds[i] = 1 / odds[i]
        write_estimates(found, run, graph, odds, sweeps, settled)


@kernel
def _likelihoods(praise: Floats, is_directed: bool) -> Floats:
    """The likelihoods that `praise` implies, of shape (kind, owner's class, neighbour's class)."""
    if is_directed:
        return directed(praise)
    return symmetric(max(praise[0, 0], DOUBT) / max(praise[0, 1], DOUBT))


@bare_kernel
def _share_of_reliable(odds: Floats) -> float:
    """The M-step for q: the nodes' mean chance of being reliable, kept off 0 and 1."""
    total = 0.0
    for value in odds:
        total += value / (1 + value)
    return min(max(total / odds.size, DOUBT), 1 - DOUBT)


@kernel
def _count_pairs(graph: Graph, cavity: Floats, likelihoods: Floats) -> Floats:
    """The expected number of edges, by one slot's kind and its owner's and neighbour's class."""
    counts = np.zeros((4, 2, 2))
    for slot in graph.edges:
        kind, x, y = graph.kinds[slot], cavity[slot], cavity[graph.reverse[slot]]
        both, own = likelihoods[kind, 0, 0] * x * y, likelihoods[kind, 0, 1] * x
        other, neither = likelihoods[kind, 1, 0] * y, likelihoods[kind, 1, 1]
        scale = 1 / ((both + own) + (other + neither))
        counts[kind, 0, 0] += both * scale
        counts[kind, 0, 1] += own * scale
        counts[kind, 1, 0] += other * scale
        counts[kind, 1, 1] += neither * scale
    return counts


@bare_kernel
def _fit_praise(counts: Floats, is_directed: bool, praise: Floats) -> None:
    """The M-step for `praise`, in place: each entry becomes its share of positive ratings.

    `counts` comes from `_count_pairs`. An entry that no rating bears on stays as it is.
    """
    right = total = 0.0
    for rater in range(2):
        for ratee in range(2):
            given, received = counts[:, rater, ratee], counts[:, ratee, rater]
            negative = given[0] + given[1] + received[0] + received[2]
            positive = given[2] + given[3] + received[1] + received[3]
            if positive + negative > 0:
                praise[rater, ratee] = positive / (positive + negative)
            right += positive if rater == ratee else negative
            total += positive + negative
    if not is_directed and total > 0:
        praise[0, 0] = praise[1, 1] = right / total
        praise[0, 1] = praise[1, 0] = 1 - right / total


LEARNT = Method(__name__, infer, cost=lambda planted, max_sweeps: Cost(5.0 * max_sweeps))
