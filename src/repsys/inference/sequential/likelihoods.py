"""The two models of how reputations produce ratings, each with its M-step.

A model gives, for each kind of pair, the likelihood of its ratings as a 2×2 table over the two
reputations. On every such axis, index 0 is reliable (r = +1) and index 1 unreliable (r = −1).
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np
from scipy.special import expit, logit

from repsys.inference.sequential.network import GIVEN, RECEIVED
from repsys.support.arrays import Floats

DOUBT = 1e-12  # no probability is closer to 0 or 1, so that contradictory ratings stay possible

_ALIKE = np.array([[1.0, -1.0], [-1.0, 1.0]])  # r_i r_j
_J = (GIVEN + RECEIVED) / 2  # by kind, as in section 2
_BONDS = _J[:, None, None] * _ALIKE
_MUTUAL, _LONE = abs(_J) == 1, abs(_J) == 0.5


def uncertain(probability: Floats | float) -> Floats:
    return np.minimum(np.maximum(probability, DOUBT), 1 - DOUBT)


@lru_cache(maxsize=2)  # each step of EM compares its tables with the last step's
def _paper_likelihoods(p: float) -> Floats:
    return np.where(_BONDS, expit(logit(uncertain(p)) * _BONDS), 1.0)


@dataclass(frozen=True)
class PaperModel:
    """P(sign of J | r_i, r_j, |J|) = exp(β J r_i r_j) / 2 cosh βJ, with β = ½ ln p/(1 − p).

    This is the likelihood behind section 2's posterior. A pair with |J| = 1 tells the truth with
    probability p, a lone rating (|J| = ½) with √p / (√p + √(1 − p)), and J = 0 says nothing.
    """

    p: float
    q: float

    def likelihoods(self) -> Floats:
        """Indexed by kind, own reputation and neighbour's reputation."""
        return _paper_likelihoods(self.p)

    def fitted(self, pairs: Floats) -> Self:
        """The most likely p ≥ ½, given how many pairs there are of each kind and reputations.

        The log-likelihood is concave in β, and stationary where, with t = tanh(β/2),
        Σ J r_i r_j = mutual · tanh β + lone · t/2 = mutual · 2t/(1 + t²) + lone · t/2.
        """
        mutual, lone = float(pairs[_MUTUAL].sum()), float(pairs[_LONE].sum())
        if mutual + lone == 0:
            return self
        agreement = float(_J @ (pairs * _ALIKE).sum(axis=(1, 2)))
        t = 0.0
        for _ in range(60):  # the right side rises and is concave: Newton climbs from below
            shortfall = agreement - mutual * 2 * t / (1 + t * t) - lone * t / 2
            if shortfall <= 1e-15 * agreement or t >= 1 or agreement <= 0:
                break
            t = min(1.0, t + shortfall / (mutual * 2 * (1 - t * t) / (1 + t * t) ** 2 + lone / 2))
        return replace(self, p=0.5 + t / (1 + t * t))

    def mirrored(self) -> Self:
        """The equally likely model in which the two classes have swapped names."""
        return replace(self, q=1 - self.q)

    def is_upside_down(self) -> bool:
        return self.q < 0.5


@dataclass(frozen=True)
class DirectedModel:
    """Each rating is positive, independently, with probability table[rater's, ratee's]."""

    table: Floats
    q: float

    def likelihoods(self) -> Floats:
        """Indexed by kind, own reputation and neighbour's reputation."""
        by_sign = np.array([uncertain(1 - self.table), np.ones((2, 2)), uncertain(self.table)])
        return by_sign[GIVEN + 1] * by_sign[RECEIVED + 1].transpose(0, 2, 1)

    def fitted(self, pairs: Floats) -> Self:
        """The most likely table, given how many pairs there are of each kind and reputations."""
        positive, negative = (
            pairs[sign == GIVEN].sum(axis=0) + pairs[sign == RECEIVED].sum(axis=0).T
            for sign in (1, -1)
        )
        total = positive + negative
        return replace(self, table=np.divide(positive, total, self.table.copy(), where=total > 0))

    def mirrored(self) -> Self:
        """The equally likely model in which the two classes have swapped names."""
        return replace(self, table=self.table[::-1, ::-1], q=1 - self.q)

    def is_upside_down(self) -> bool:
        """Whether a random rater thinks better of the class that is called unreliable."""
        praise = np.array([self.q, 1 - self.q]) @ self.table
        return bool(praise[0] < praise[1])


Model = PaperModel | DirectedModel
