"""EigenTrust: PageRank on the positive ratings, then a vote in which raters weigh as their rank."""

import numpy as np

from repsys.compiled.jit import kernel
from repsys.inference.constants import PAGERANK_RESTART
from repsys.inference.general.graph import Ratings, graph_of, ratings_of, write_estimates
from repsys.inference.method import Cost, Estimates, Method, empty_estimates
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run

_ROUNDING = 1e-13  # A sum of votes this close to zero is a rounding error, and counts as a tie.


def infer(batch: Instance, planted: Planted, assumed: Assumed, run: Run) -> Estimates:
    found = empty_estimates(batch)
    _rank_and_vote(ratings_of(batch), run.max_sweeps, run.tolerance, found)
    return found


@kernel
def _rank_and_vote(ratings: Ratings, max_sweeps: int, tolerance: float, found: Estimates) -> None:
    """Find PageRank by power iteration, and score each entity by Σ rating × rater's rank.

    The ranks, `trust`, have mean 1. At each step an entity divides most of its trust among those
    that it rated positively. The rest, or all if there are none, is spread evenly over everybody.
    """
    n = ratings.n
    for run in range(len(found.scores)):
        graph = graph_of(ratings, run)
        owners, kinds = np.empty_like(graph.neighbours), graph.kinds
        raters, ratees = np.empty_like(owners), np.empty_like(owners)
        praised, links = np.zeros(n), 0
        # List the positive ratings. A negative one is overwritten, as `links` does not advance.
        for slot, kind in enumerate(kinds):
            owners[slot] = graph.neighbours[graph.reverse[slot]]
            raters[links], ratees[links] = owners[slot], graph.neighbours[slot]
            praised[owners[slot]] += kind >> 1
            links += kind >> 1

        trust, share, inflow = np.ones(n), np.empty(n), np.empty(n)
        change, sweeps = np.inf, 0
        while change >= tolerance and sweeps < max_sweeps:
            passed = 0.0
            for i in range(n):
                share[i] = (1 - PAGERANK_RESTART) * trust[i] / max(praised[i], 1.0)
                passed += share[i] * praised[i]
                inflow[i] = 0.0
            for link in range(links):
                inflow[ratees[link]] += share[raters[link]]
            change, sweeps = 0.0, sweeps + 1
            for i in range(n):
                new = inflow[i] + (1 - passed / n)
                change += abs(new - trust[i]) / n
                trust[i] = new

        votes = np.zeros(n)
        for slot, kind in enumerate(kinds):
            votes[owners[slot]] += (2 * (kind & 1) - 1) * trust[graph.neighbours[slot]]
        for i in range(n):
            votes[i] *= abs(votes[i]) > _ROUNDING
        write_estimates(found, run, graph, votes, sweeps, change < tolerance)


EIGENTRUST = Method(
    __name__, infer, cost=lambda planted, max_sweeps: Cost(1.0 * min(max_sweeps, 100))
)
