"""The interface between EM and a model of how reputations produce ratings, and the paper's model.

A pair of neighbours is of one of nine *kinds*, by the signs of its two ratings (see `network`). For
each kind, a model gives the likelihood of those ratings as a 2×2 table over the two reputations. On
every such axis, index 0 is reliable (r = +1) and index 1 unreliable (r = −1).
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from scipy.special import expit, logit

from repsys.inference.sequential.network import GIVEN, RECEIVED
from repsys.support.arrays import Floats

# No probability comes closer to 0 or 1 than this, so that contradictory ratings stay possible.
_MIN_PROBABILITY = 1e-12

_ALIKE = np.array([[1.0, -1.0], [-1.0, 1.0]])  # r_i r_j
_J = (GIVEN + RECEIVED) / 2  # by kind, as in section 2
_BONDS = _J[:, None, None] * _ALIKE  # J r_i r_j, by kind and the two reputations
_MUTUAL, _LONE = abs(_J) == 1, abs(_J) == 0.5  # by kind: two ratings that agree, or only one


def uncertain(probability: Floats | float) -> Floats:
    """The probability, moved just off 0 and 1."""
    return np.minimum(np.maximum(probability, _MIN_PROBABILITY), 1 - _MIN_PROBABILITY)


class Model(Protocol):
    """What EM needs of a model. It must be a frozen dataclass, since EM copies it to change q."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    def q(self) -> float:
        """The share of reliable entities."""

    @property
    def table(self) -> Floats:
        """The chance of a positive rating, by the rater's and the ratee's reputation."""

    def likelihoods(self) -> Floats:
        """The chance of a pair's ratings, of shape (kind, own reputation, neighbour's)."""

    def fitted(self, pairs: Floats) -> Self:
        """The M-step for all but q. `pairs` holds expected counts, shaped as `likelihoods`."""

    def mirrored(self) -> Self:
        """The equally likely model in which the two classes have swapped names."""

    def has_swapped_classes(self, pairs: Floats) -> bool:
        """Whether the class that it calls unreliable is the reliable one."""


@lru_cache(maxsize=2)  # Each step of EM compares its tables with the last step's.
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
    may_lie: bool = False  # whether EM may also find p < ½
    reliable_are_few: bool = False  # whether the smaller class is the reliable one

    @property
    def table(self) -> Floats:  # No result depends on this, as only rating files need it.
        return np.array([[self.p, 1 - self.p], [1 - self.p, self.p]])

    def likelihoods(self) -> Floats:
        return _paper_likelihoods(self.p)

    def fitted(self, pairs: Floats) -> Self:
        """The model with the most likely p.

        The log-likelihood is concave in β, and stationary where, with t = tanh(β/2),
        Σ J r_i r_j = mutual · tanh β + lone · t/2 = mutual · 2t/(1 + t²) + lone · t/2.
        """
        mutual, lone = float(pairs[_MUTUAL].sum()), float(pairs[_LONE].sum())
        if mutual + lone == 0:  # No result depends on this, as planted networks have edges.
            return self
        agreement = float(_J @ (pairs * _ALIKE).sum(axis=(1, 2)))
        sign = -1 if self.may_lie and agreement < 0 else 1
        agreement, t = sign * agreement, 0.0
        # Newton's method from t = 0. The right side rises and is concave, so no step overshoots.
        for _ in range(60):
            shortfall = agreement - mutual * 2 * t / (1 + t * t) - lone * t / 2
            if shortfall <= 1e-15 * agreement or t >= 1 or agreement <= 0:
                break
            t = min(1.0, t + shortfall / (mutual * 2 * (1 - t * t) / (1 + t * t) ** 2 + lone / 2))
        return replace(self, p=0.5 + sign * t / (1 + t * t))

    def mirrored(self) -> Self:
        return replace(self, q=1 - self.q)

    def has_swapped_classes(self, pairs: Floats) -> bool:
        return self.q > 0.5 if self.reliable_are_few else self.q < 0.5
