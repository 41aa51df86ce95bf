"""Slow, obvious versions of the kernels, in the paper's own variables."""

import itertools

import numpy as np


def arcs_of(pairs, ratings):
    """{(i, j): J_ij} for both directions of each edge."""
    forward = {(int(i), int(j)): int(J) for (i, j), J in zip(pairs, ratings, strict=True)}
    return forward | {(j, i): J for (i, j), J in forward.items()}


def bias(J, h, beta):
    return np.arctanh(np.tanh(beta * J) * np.tanh(beta * h)) / beta


def effective_fields(arcs, h, n, beta, B):
    fields = np.full(n, B)
    for (k, i), J in arcs.items():
        fields[i] += bias(J, h[k, i], beta)
    return fields


def sweep(arcs, h, n, beta, B):
    fields = effective_fields(arcs, h, n, beta, B)
    return {(i, j): fields[i] - bias(arcs[j, i], h[j, i], beta) for i, j in arcs}


def belief_propagation(arcs, n, beta, B, max_sweeps=100, tolerance=1e-7):
    """Appendix A: the last messages, the sweeps made, and whether they converged."""
    h, change, sweeps = dict.fromkeys(arcs, 0.0), np.inf, 0
    while change >= tolerance and sweeps < max_sweeps:
        new = sweep(arcs, h, n, beta, B)
        h, change, sweeps = new, max(abs(new[arc] - h[arc]) for arc in arcs), sweeps + 1
    return h, sweeps, change < tolerance


def exact_odds(pairs, ratings, n, p, q):
    """P(r_i = +1 | J) / P(r_i = −1 | J), by enumeration."""
    r = np.array(list(itertools.product((1, -1), repeat=n)))
    xi = ratings * r[:, pairs[:, 0]] * r[:, pairs[:, 1]]
    weight = np.where(xi > 0, p, 1 - p).prod(axis=1) * np.where(r > 0, q, 1 - q).prod(axis=1)
    return (weight @ (r > 0)) / (weight @ (r < 0))


def jacobian_by_differences(arcs, h, n, beta, B, step=1e-6):
    def after(arc, shift):
        return np.array(list(sweep(arcs, h | {arc: h[arc] + shift}, n, beta, B).values()))

    return np.array([(after(arc, step) - after(arc, -step)) / (2 * step) for arc in arcs]).T


def population_dynamics(p, q, p_hat, degree, size, steps, rng, delta=1e-4, rescale=True):
    """Appendix B with two real copies: the error, m, the decay rate and the last ρ."""
    beta = np.arctanh(2 * p_hat - 1)
    B = np.arctanh(2 * q - 1) / beta

    def signs(chance):
        return np.where(rng.random(size) < chance, 1, -1)

    def fields(u, inputs):
        return B * signs(q) + u[:, rng.integers(size, size=(inputs, size))].sum(axis=1)

    u = rng.uniform(-0.01, 0.01, size) + np.array([[0], [delta]])
    readings = []
    for _ in range(steps):
        u = bias(signs(p), fields(u, degree - 1), beta)
        rho = np.mean((u[1] - u[0]) ** 2)
        if rescale:
            u[1] = u[0] + (u[1] - u[0]) * delta / np.sqrt(rho)
        h = fields(u, degree)[0]
        readings.append([np.mean(h < 0), np.tanh(beta * h).mean(), -np.log(rho / delta**2), rho])
    return np.mean(readings[steps // 3 :], axis=0)
