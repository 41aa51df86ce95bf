"""SybilRank of Cao and others (2012): a short random walk on friendships from the known reliable.

The walk stops after ⌈log₂ n⌉ steps, before much trust has crossed the attack edges. Entities are
ranked by their trust per friend.
"""

import numpy as np

from repsys.inference.known_entities import (
    TRUSTED,
    Ranking,
    Trusted,
    are_friendships,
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
    return rank_each(batch, trusted, rank)


def rank(network: Network, known: Integers) -> Ranking:
    chosen, steps = are_friendships(network), (network.n - 1).bit_length()
    walk, trust = walk_matrix(network, chosen), equal_trust(known)
    for _ in range(steps):
        trust = walk @ trust
    friends = np.bincount(network.rater[chosen], minlength=network.n)
    return Ranking(np.log(trust / np.maximum(friends, 1)), steps)


SYBILRANK = Method(
    __name__, infer, cost=lambda planted, max_sweeps: cost_of(planted, 12, 2), is_told=True
)
