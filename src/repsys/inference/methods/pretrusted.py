"""EigenTrust with pre-trusted peers, as Kamvar, Schlosser and Garcia-Molina (2003) define it.

It is PageRank on the positive ratings, whose restarts and dead ends go to the known reliable.
Entities are ranked by that trust itself. The method `eigentrust` is a variant with no such peers.
"""

from functools import partial

import numpy as np

from repsys.inference.constants import PAGERANK_RESTART
from repsys.inference.known_entities import (
    TRUSTED,
    Ranking,
    Trusted,
    cost_of,
    equal_trust,
    rank_each,
    walk_matrix,
)
from repsys.inference.method import Estimates, Method
from repsys.model.instance import Instance
from repsys.model.network import Network
from repsys.model.records import Assumed, Planted, Run
from repsys.support.arrays import Integers


def infer(
    batch: Instance, planted: Planted, assumed: Assumed, run: Run, *, trusted: Trusted = TRUSTED
) -> Estimates:
    return rank_each(batch, trusted, partial(rank, run=run))


def rank(network: Network, known: Integers, run: Run) -> Ranking:
    walk, home = walk_matrix(network, network.rating > 0), equal_trust(known)
    trust, change, steps = home, np.inf, 0
    while change >= run.tolerance and steps < run.max_sweeps:
        passed = (1 - PAGERANK_RESTART) * (walk @ trust)
        old, trust = trust, passed + (1 - passed.sum()) * home
        change, steps = abs(trust - old).sum(), steps + 1
    return Ranking(np.log(trust), steps, change < run.tolerance)


PRETRUSTED = Method(
    __name__,
    infer,
    cost=lambda planted, max_sweeps: cost_of(planted, min(max_sweeps, 100), 2),
    is_told=True,
)
