"""A method: count votes, then count them again with each rater weighted by its own score.

repsys simulate --p 0.9 --q 0.7 --method examples/weighted_votes.py:votes --rounds 5
"""

import numpy as np


def votes(network, rounds=10):
    """A score for each entity, positive for reliable. One round is the majority rule."""
    weight = np.ones(network.n)
    for _ in range(rounds):
        score = np.bincount(network.ratee, weight[network.rater] * network.rating, network.n)
        weight = (weight + np.tanh(score)) / 2
    return score
