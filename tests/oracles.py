"""Answers by brute force, which share no formula with what they check."""

import itertools

import numpy as np


def exact_odds(pairs, ratings, n, p, q):
    """P(r_i = +1 | J) / P(r_i = −1 | J), by enumeration."""
    r = np.array(list(itertools.product((1, -1), repeat=n)))
    xi = ratings * r[:, pairs[:, 0]] * r[:, pairs[:, 1]]
    weight = np.where(xi > 0, p, 1 - p).prod(axis=1) * np.where(r > 0, q, 1 - q).prod(axis=1)
    return (weight @ (r > 0)) / (weight @ (r < 0))


def jacobian_by_differences(function, x, step=1e-6):
    """∂function(x)[row] / ∂x[column], by central differences."""
    shifts = step * np.eye(len(x))
    return np.transpose([(function(x + dx) - function(x - dx)) / (2 * step) for dx in shifts])
