"""The whole method of the paper, in plain NumPy. `python the_paper.py` prints some of its results.

    A. Manoel and R. Vicente, "Statistical mechanics of reputation systems in autonomous networks",
    J. Stat. Mech. (2013) P08002, arXiv:1211.6462.

Each of n entities is reliable (r = +1) with probability q, and otherwise not (r = −1). Neighbours
on a graph of degree c rate each other, and a rating is right with probability p. How well can we
infer the reputations r from the ratings J?

The symbols, the order and the equation numbers are the paper's. Probabilities must lie strictly
between 0 and 1, and inference needs p ≠ ½. The package `repsys` computes the same things much
faster, and its kernels are tested against this file.
"""

from math import comb
from typing import NamedTuple

import numpy as np

# Section 2: the model


class Network(NamedTuple):
    """The ratings J on the arcs i → j between n entities.

    Each edge is two arcs, which lie equally far from the two ends of the arrays. So if u holds
    u_i→j for every arc, then u[::-1] holds u_j→i.
    """

    n: int
    i: np.ndarray
    j: np.ndarray
    J: np.ndarray


def network(n, edges, J):
    """The network with one symmetric rating J on each of the edges, an array of pairs."""
    i = np.concatenate([edges[:, 0], edges[::-1, 1]])
    return Network(n, i, i[::-1], np.concatenate([J, J[::-1]]))


def signs(chance, size, rng):
    """Random variables that are +1 with this chance, and otherwise −1."""
    return np.where(rng.random(size) < chance, 1, -1)


def random_regular_graph(n, c, rng):
    """Pair up c stubs of each entity, until no edge is a loop or a repeat. Slow for c > 5."""
    while True:
        edges = np.sort(rng.permutation(np.repeat(np.arange(n), c)).reshape(-1, 2))
        if all(edges[:, 0] != edges[:, 1]) and len(np.unique(edges @ [n, 1])) == len(edges):
            return edges


def plant(p, q, n, c, rng, f=0):
    """Draw reputations r, and a network of ratings J_ij = ξ_ij r_i r_j (eq. 2).

    Under the attack of section 6.2, a share f/2 of the entities is noisy: all their J are random.
    """
    edges = random_regular_graph(n, c, rng)
    r, xi = signs(q, n, rng), signs(p, len(edges), rng)
    J = xi * r[edges[:, 0]] * r[edges[:, 1]]
    noisy = rng.permutation(n) < round(n * f / 2)
    J = np.where(noisy[edges].any(axis=1), signs(0.5, len(edges), rng), J)
    return r, network(n, edges, J)


def error(r_hat, r):
    """The share of wrong estimates (eq. 7). A tie, r̂ = 0, counts as half an error."""
    return (1 - np.mean(r_hat * r)) / 2


# Section 2: the majority rule


def majority_rule(G):
    """r̂_i = sgn Σ_k J_ki (eq. 8)."""
    return np.sign(np.bincount(G.j, G.J, G.n))


def majority_error(p, q, c):
    """The rule's mean error, from eq. 10. There a tie counts as a whole error, and here as half."""
    right = p * q + (1 - p) * (1 - q)  # ϖ, the chance that a rating J_ki equals r_i
    k = np.arange(c + 1)  # the number of ratings that do not
    chance = np.array([comb(c, wrong) for wrong in k]) * right ** (c - k) * (1 - right) ** k
    return chance @ (1 - np.sign(c - 2 * k)) / 2


# Section 2 and Appendix A: belief propagation


def beta_and_B(p_hat, q_hat):
    """The posterior is an Ising model, P(r | J) ∝ exp β(Σ J_ij r_i r_j + B Σ r_i) (eq. 11).

    Here β = α_p̂ and B = α_q̂ / α_p̂, with α_p = ½ ln[p / (1 − p)]. Nishimori's condition is that the
    assumed p̂ and q̂ are the true p and q. (Section 2 misprints it as β = α_q.)
    """
    alpha_p, alpha_q = np.log(p_hat / (1 - p_hat)) / 2, np.log(q_hat / (1 - q_hat)) / 2
    return alpha_p, alpha_q / alpha_p


def bias(J, h, beta):
    """The bias u that a cavity field h exerts through a rating J (below eq. 12)."""
    return np.arctanh(np.tanh(beta * J) * np.tanh(beta * h)) / beta


def effective_fields(G, h, beta, B):
    """ĥ_i = B + Σ_k u_k→i (eq. 13). The estimate is r̂_i = sgn ĥ_i (eq. 14)."""
    return B + np.bincount(G.j, bias(G.J, h, beta), G.n)


def sweep(G, h, beta, B):
    """h_i→j = B + Σ_{k ≠ j} u_k→i (eq. 12), which is ĥ_i − u_j→i."""
    return effective_fields(G, h, beta, B)[G.i] - bias(G.J, h, beta)[::-1]


def belief_propagation(G, beta, B, t_max=100, epsilon=1e-7):
    """Appendix A. Returns the last messages h, the number of sweeps, and whether they converged.

    The paper gives no estimate without convergence. That is common, so we use the last sweep.
    """
    h, t, change = np.zeros(len(G.J)), 0, np.inf
    while change >= epsilon and t < t_max:
        new = sweep(G, h, beta, B)
        h, t, change = new, t + 1, np.max(abs(new - h))
    return h, t, change < epsilon


# Section 3: simulations


def simulate(p, q, rng, n=100, c=3, p_hat=None, f=0):
    """One run. Returns the errors of the majority rule and of BP, and BP's number of sweeps."""
    r, G = plant(p, q, n, c, rng, f)
    beta, B = beta_and_B(p_hat or p, q)
    h, t, _ = belief_propagation(G, beta, B)
    return error(majority_rule(G), r), error(np.sign(effective_fields(G, h, beta, B)), r), t


# Section 4 and Appendix B: the cavity method, for n → ∞


def population_dynamics(p, q, rng, c=3, p_hat=None, f=0, N=10_000, tau=300, rescale=True):
    """Solve h = B r + Σ u(ξ, h) in distribution (eq. 19), with a sample of N biases (eq. B.1).

    In the gauge s_i → r_i s_i a positive field is a right estimate. Two copies of the sample start
    δ apart and meet the same disorder. Their squared distance ρ (eq. 25) goes as exp(−λ · steps),
    so λ < 0 signals a glassy or mixed phase. To measure λ, we `rescale` the distance to δ after
    each step, since it would otherwise vanish in rounding errors or saturate.

    Under attack each ξ is random with probability f (eq. 32). That is the paper's theory, but not
    the attack that it simulates, in which the random ratings cluster at noisy entities.

    Returns the time averages of the error, m, λ and ρ. λ is valid only if we rescale, ρ if not.
    """
    beta, B = beta_and_B(p_hat or p, q)
    delta = 1e-4

    def fields(u, inputs):
        """B r plus the sum of so many biases, picked at the same places in both copies."""
        return B * signs(q, N, rng) + u[:, rng.integers(N, size=(inputs, N))].sum(axis=1)

    u = rng.uniform(-0.01, 0.01, N) + np.array([[0], [delta]])
    history = []
    for _ in range(tau):
        xi = signs((1 - f) * p + f / 2, N, rng)
        u = bias(xi, fields(u, c - 1), beta)
        rho = np.mean((u[1] - u[0]) ** 2)
        if rescale:
            u[1] = u[0] + (u[1] - u[0]) * delta / np.sqrt(rho)
        h_hat = fields(u, c)[0]  # eq. 20
        m = np.mean(np.tanh(beta * h_hat))
        history.append([error(np.sign(h_hat), 1), m, -np.log(rho / delta**2), rho])
    return np.mean(history[tau // 3 :], axis=0)


# Section 5: how fast belief propagation converges


def jacobian(G, h, beta):
    """The matrix ∂h_i→j / ∂h_k→i of one sweep (eq. 26), with rows and columns by arc.

    The paper's fraction is written here with double angles, so that nothing cancels at large β.
    """
    slope = np.sinh(2 * beta * G.J) / (np.cosh(2 * beta * G.J) + np.cosh(2 * beta * h))
    feeds = (G.i[:, None] == G.j) & (G.j[:, None] != G.i)  # The column ends at i, and k ≠ j.
    return feeds * slope


def spectral_radius(G, h, beta):
    """R, the factor by which a sweep shrinks a small change of h. The paper finds R ≈ exp(−λ/2)."""
    return np.max(abs(np.linalg.eigvals(jacobian(G, h, beta))))


# Some of the paper's results


def show(name, values):
    """Print a number, or the mean of several runs with its standard error."""
    scatter = f" ± {np.std(values, ddof=1) / np.sqrt(len(values)):.3f}" if np.ndim(values) else ""
    print(f"  {name:<28}{np.mean(values):7.3f}{scatter}")


def main():
    rng = np.random.default_rng(1)

    print("Figures 3 to 5 and 7: BP beats the majority rule (p = 0.8, q = 0.7)")
    majority, bp, sweeps = np.transpose([simulate(0.8, 0.7, rng) for _ in range(300)])
    show("majority rule, simulated", majority)
    show("majority rule, eq. 10", majority_error(0.8, 0.7, c=3))
    show("BP, simulated", bp)
    show("BP, cavity method", population_dynamics(0.8, 0.7, rng)[0])
    show("sweeps", sweeps)

    print("Figure 8: too much faith in the ratings gives λ < 0, a mixed phase (p = 0.7, q = 0.6)")
    for p_hat in (0.7, 0.95):
        show(f"λ if BP assumes p = {p_hat}", population_dynamics(0.7, 0.6, rng, p_hat=p_hat)[2])

    print("Figures 9 and 10: the cavity method predicts BP's slow convergence (p = 0.85, q = 0.6)")
    beta, B = beta_and_B(0.85, 0.6)
    networks = [plant(0.85, 0.6, 100, 3, rng)[1] for _ in range(10)]
    show("R", [spectral_radius(G, belief_propagation(G, beta, B)[0], beta) for G in networks])
    show("exp(−λ/2)", np.exp(-population_dynamics(0.85, 0.6, rng)[2] / 2))

    print("Figure 14: simulation and theory model different attacks (p = 0.95, q = 0.7, f = 0.4)")
    show("noisy entities, simulated", [simulate(0.95, 0.7, rng, f=0.4)[1] for _ in range(200)])
    show("noisy edges, cavity method", population_dynamics(0.95, 0.7, rng, f=0.4)[0])


if __name__ == "__main__":
    main()
