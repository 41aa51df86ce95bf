"""SybilBelief of Gong, Frank and Mittal (2014): BP on friendships, whose ends tend to be alike.

That is a ferromagnet with no field, in which the known entities of both kinds are fixed.
"""

import numpy as np

from repsys.inference.known_entities import (
    TRUSTED,
    Ranking,
    Trusted,
    are_friendships,
    cost_of,
    rank_each,
)
from repsys.inference.method import Estimates, Method
from repsys.model.instance import Instance
from repsys.model.network import Network
from repsys.model.records import Assumed, Planted, Run
from repsys.support.arrays import Integers

_AGREEMENT = 0.9  # the weight of two friends who are alike, against 0.1 if they differ
_SWEEPS = 20


def infer(
    batch: Instance, planted: Planted, assumed: Assumed, run: Run, *, trusted: Trusted = TRUSTED
) -> Estimates:
    return rank_each(batch, trusted, rank)


def rank(network: Network, known: Integers) -> Ranking:
    from scipy.sparse import csr_array

    chosen = are_friendships(network)
    senders, receivers = network.rater[chosen], network.ratee[chosen]
    messages = np.arange(senders.size)  # Messages 2k and 2k + 1 cross one edge in opposite ways.
    add_up = csr_array((np.ones(senders.size), (receivers, messages)), (network.n, senders.size))
    fixed = np.array([0, np.inf, -np.inf])[known]
    biases, fields = np.zeros(senders.size), fixed
    for _ in range(_SWEEPS):
        cavity = fields[senders] - biases[messages ^ 1]
        biases = np.arctanh((2 * _AGREEMENT - 1) * np.tanh(cavity))
        fields = fixed + add_up @ biases
    return Ranking(2 * fields, _SWEEPS)


SYBILBELIEF = Method(
    __name__, infer, cost=lambda planted, max_sweeps: cost_of(planted, _SWEEPS, 15), is_told=True
)
