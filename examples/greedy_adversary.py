"""An adversary that sees the graph, knows the method, and flips its ratings to do the most harm.

repsys simulate --p 0.9 --q 0.7 --runs 5 --adversary examples/greedy_adversary.py:greedy

To attack another method, name it twice: add `--method learnt --victim learnt`. `aware` must know
how the network was planted, so for it call `greedy` yourself, on a network from `repsys.plant`.
"""

import numpy as np

import repsys


def greedy(network, rng, victim="bp", victim_p=0.9, victim_q=0.7, passes=1):
    """Try each rating of the unreliable in turn, and keep a flip if it misleads the method more."""

    def harm():
        log_odds = repsys.solve(network, method=victim, p_hat=victim_p, q_hat=victim_q)
        return -np.mean(network.reputation * np.tanh(log_odds / 2))

    own = np.flatnonzero(network.reputation[network.rater] < 0)
    worst = harm()
    for _ in range(passes):
        for entry in rng.permutation(own):
            network.rating[entry] *= -1
            if (tried := harm()) > worst:
                worst = tried
            else:
                network.rating[entry] *= -1
    return network.rating
