"""A user's functions, for the golden cells that run the code around them."""

import networkx as nx
import numpy as np
import pandas as pd


def noisy_votes(network, p_hat, q_hat, rng, noise=0.5):
    votes = np.bincount(network.ratee, network.rating, network.n)
    return pd.Series(p_hat * votes + q_hat + noise * rng.random(network.n))[::-1]


def slander(network, rng):
    lies = (network.reputation[network.rater] < 0) & (rng.random(len(network.rating)) < 0.7)
    return np.where(lies, -1, network.rating)


def ring(n, degree, rng):
    return [(node, (node + step) % n) for node in range(n) for step in (1, int(3 * rng.random()))]


def lettered_ring(n, degree, rng):
    return nx.cycle_graph([f"node {k}" for k in range(n)])
