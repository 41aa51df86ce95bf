"""The majority rule of section 2, and the binomial formula for its error."""

import math

import numpy as np

from repsys.compiled.jit import kernel
from repsys.model.instance import Instance
from repsys.model.mixing import link_table
from repsys.model.records import Planted
from repsys.support.arrays import Floats, Indices, Integers, Signs

_MAX_EXACT_DEGREE = 1000  # Beyond it, a binomial coefficient is too large for a float.


def majority_votes(batch: Instance) -> Floats:
    """The sum of the ratings that each node received, in each run. Its sign is the estimate."""
    replies = batch.ratings if batch.replies is None else batch.replies
    return _tally(batch.pairs, batch.ratings, replies, batch.reputations.shape[1])


@kernel
def _tally(pairs: Indices, ratings: Signs, replies: Signs, n: int) -> Floats:
    votes = np.zeros((len(pairs), n))
    for run in range(len(pairs)):
        for edge in range(pairs.shape[1]):
            votes[run, pairs[run, edge, 1]] += ratings[run, edge]
            votes[run, pairs[run, edge, 0]] += replies[run, edge]
    return votes


def majority_formula(planted: Planted, census: Integers) -> float | None:
    """The mean error at this n, or None where the votes on a node are not independent."""
    if planted.unreliable_hubs or planted.tamper or planted.mixing < 1:
        return None
    return independent_votes_error(planted, census)


def independent_votes_error(planted: Planted, census: Integers) -> float:
    """The mean error, given the number of nodes of each degree. A noisy node's is ½.

    Under `mixing` this holds only as n → ∞, and only with an adversary.
    """
    q, (noisy_share, signal) = planted.q, planted.noise
    if planted.adversary:  # Each class is rated as if by reliable voters, with a p of its own.
        sides = np.array([0] + [1] * planted.types)
        shares = np.array([q] + [(1 - q) / planted.types] * planted.types)
        praise = shares @ (link_table(planted.mixing, q)[sides][:, sides] * planted.praise)
        right = np.where(sides == 0, praise, 1 - praise).tolist()
        classes = [(share, p, 1.0) for share, p in zip(shares.tolist(), right, strict=True)]
    else:
        classes = [(1, (1 - noisy_share) * signal + noisy_share / 2, q)]
    honest = sum(
        int(census[degree]) * share * majority_error(p, bias, int(degree))
        for degree in np.flatnonzero(census)
        for share, p, bias in classes
    )
    return (1 - noisy_share) * honest / int(census.sum()) + noisy_share / 2


def majority_error(p: float, q: float, degree: int) -> float:
    """The chance that the vote on a node goes wrong, a split vote counting as half."""
    right = p * q + (1 - p) * (1 - q)  # the paper's ϖ
    if degree > _MAX_EXACT_DEGREE:
        from scipy.special import bdtr

        return float(bdtr(degree // 2, degree, right) + bdtr((degree - 1) // 2, degree, right)) / 2
    return sum(
        math.comb(degree, wrong)
        * (1 - right) ** wrong
        * right ** (degree - wrong)
        * (0.5 if 2 * wrong == degree else 1.0)
        for wrong in range((degree + 1) // 2, degree + 1)
    )
