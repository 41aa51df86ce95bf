"""A user's function `f(network, rng)` as an adversary."""

from functools import partial

import numpy as np

from repsys.model.instance import Instance
from repsys.model.network import network_of
from repsys.model.own_function import OwnFunction
from repsys.model.randomness import Seeds
from repsys.model.records import Planted


def under_own_adversary(planted: Planted, function: OwnFunction) -> Planted:
    """Everybody first rates honestly, and the function then changes the unreliable's ratings."""
    return planted._replace(adversary=lambda p: (p, 1 - p), tamper=partial(_tamper, function))


def _tamper(function: OwnFunction, batch: Instance, seeds: Seeds) -> Instance:
    """Let the function rewrite each instance's ratings in place, and check what it changed."""
    assert batch.replies is not None
    for run, seed in enumerate(seeds):
        honest, shown = (network_of(batch, run, with_reputation=True) for _ in range(2))
        returned = function.call(shown, np.random.default_rng(seed))
        count = len(honest.rating)
        ratings = function.numbers(returned, (count,), f"all {count} ratings")
        if (abs(ratings) != 1).any():  # No result depends on this.
            function.refuse(f"returned the rating {ratings[abs(ratings) != 1][0]}, not +1 or −1")
        forgers = honest.rater[ratings != honest.rating]
        forged = forgers[batch.reputations[run, forgers] > 0]
        if forged.size:  # No result depends on this.
            function.refuse(f"changed a rating that the reliable entity {forged[0]} gave")
        batch.ratings[run, : count // 2], batch.replies[run, : count // 2] = ratings.reshape(
            -1, 2
        ).T
    return batch
