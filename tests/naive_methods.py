"""Slow, obvious versions of `simulate`'s methods, on one instance. Fields here include β."""

import itertools

import numpy as np


def said(instance):
    """{(rater, ratee): sign}."""
    replies = instance.ratings if instance.replies is None else instance.replies
    ratings = {}
    for (i, j), forth, back in zip(instance.pairs.tolist(), instance.ratings, replies, strict=True):
        ratings[i, j], ratings[j, i] = int(forth), int(back)
    return ratings


def alpha(chance):
    return np.arctanh(2 * chance - 1)


def paper_tables(ratings, p):
    """{(i, j): the weight of (r_i, r_j)}, with index 0 for reliable."""
    alike = np.array([[1, -1], [-1, 1]])
    return {
        (i, j): np.exp(alpha(p) * (s + ratings[j, i]) / 2 * alike) for (i, j), s in ratings.items()
    }


def directed_tables(ratings, praise):
    chance = {1: praise, -1: 1 - praise}
    return {(i, j): chance[s] * chance[ratings[j, i]].T for (i, j), s in ratings.items()}


def noisy_tables(ratings, p):
    """With a third state, noisy."""
    return {
        arc: np.pad(table / table[0].sum(), (0, 1), constant_values=0.5)
        for arc, table in paper_tables(ratings, p).items()
    }


def enumerate_marginals(tables, prior, n):
    """Shape (n, states)."""
    states = np.array(list(itertools.product(range(len(prior)), repeat=n)))
    weight = np.array(prior)[states].prod(axis=1)
    for (i, j), table in tables.items():
        weight *= table[states[:, i], states[:, j]] if i < j else 1
    return np.array([weight @ (states == s) for s in range(len(prior))]).T / weight.sum()


def bias(table, h):
    good, bad = np.exp([h, -h]) @ table
    return np.log(good / bad) / 2


def fields_of(local, u):
    fields = np.array(local, float)
    for (_, i), value in u.items():
        fields[i] += value
    return fields


def propagate(tables, local, sweeps, damping=0.0, link=lambda t, arc, new, old: new):
    """Each sweep's ĥ. `local` maps the sweeps made and the last ĥ to the local fields."""
    h, u, history = dict.fromkeys(tables, 0.0), dict.fromkeys(tables, 0.0), [0.0]
    for t in range(sweeps):
        pull = local(t, history[-1])
        fields = fields_of(pull, u)
        h = {(i, j): damping * h[i, j] + (1 - damping) * (fields[i] - u[j, i]) for i, j in tables}
        u = {arc: link(t, arc, bias(tables[arc], h[arc]), u[arc]) for arc in tables}
        history.append(fields_of(pull, u))
    return np.array(history[1:])


def propagate_with_noisy(ratings, n, p, q, g, sweeps):
    """A₊ and A₋ of each node."""

    def weights(i, but=None):
        t = np.array(
            [(2 * p - 1) * s * mu[k, j] for (k, j), s in ratings.items() if j == i and k != but]
        )
        return (1 - g) * q * np.prod(1 + t), (1 - g) * (1 - q) * np.prod(1 - t)

    mu = dict.fromkeys(ratings, 0.0)
    for _ in range(sweeps):
        mu = {(i, j): (a - b) / (a + b + g) for i, j in ratings for a, b in [weights(i, j)]}
    return np.array([weights(i) for i in range(n)]).T


def learn(ratings, n, is_directed, sweeps):
    """ĥ after EM with an M-step every second sweep, before the classes get their names."""
    praise, q = np.array([[0.9, 0.1], [0.5, 0.5] if is_directed else [0.1, 0.9]]), 0.6
    u, fields = dict.fromkeys(ratings, 0.0), np.full(n, alpha(q))
    for t in range(1, sweeps + 1):
        tables = (
            directed_tables(ratings, praise) if is_directed else paper_tables(ratings, praise[0, 0])
        )
        h = {(i, j): fields[i] - u[j, i] for i, j in ratings}
        u = {arc: bias(tables[arc], h[arc]) for arc in ratings}
        fields = fields_of(np.full(n, alpha(q)), u)
        if t % 2 == 0:
            counts = {1: np.zeros((2, 2)), -1: np.zeros((2, 2))}
            for (i, j), sign in ratings.items():
                joint = tables[i, j] * np.exp(
                    np.add.outer([h[i, j], -h[i, j]], [h[j, i], -h[j, i]])
                )
                counts[sign] += joint / joint.sum()
            q, praise = (1 + np.tanh(fields).mean()) / 2, counts[1] / (counts[1] + counts[-1])
            if not is_directed:
                p = (counts[1].trace() + np.fliplr(counts[-1]).trace()) / len(ratings)
                praise = np.array([[p, 1 - p], [1 - p, p]])
    return fields


def survey(ratings, n, p, q, m, sweeps):
    """⟨tanh ĥ⟩, after visiting the nodes by falling degree."""
    beta = alpha(p)
    grid = np.linspace(-abs(beta), abs(beta), 25)
    surveys = {arc: np.full(25, 1 / 25) for arc in ratings}

    def distribution(i, but=None):
        chances, count = np.ones(1), 0
        for k, j in ratings:
            if j == i and k != but:
                chances, count = np.convolve(chances, surveys[k, i]), count + 1
        return alpha(q) + count * np.linspace(grid[0], grid[-1], chances.size), chances

    for _ in range(sweeps):
        for i, j in sorted(
            ratings, key=lambda arc: (-sum(k == arc[0] for k, _ in ratings), arc[0])
        ):
            h, chances = distribution(i, j)
            u = np.arctanh(np.tanh(beta * (ratings[i, j] + ratings[j, i]) / 2) * np.tanh(h))
            splitting = np.maximum(1 - abs(u[:, None] - grid) / (grid[1] - grid[0]), 0)
            new = (chances * (np.cosh(h) / np.cosh(u)) ** m) @ splitting
            surveys[i, j] = new / new.sum()
    return np.array(
        [
            np.average(np.tanh(h), weights=w * np.cosh(h) ** m)
            for h, w in map(distribution, range(n))
        ]
    )
