"""What an edge can do to a message, and how often, in the gauge σ_i = r_i s_i."""

import itertools
import math
from typing import NamedTuple

from repsys.model.records import Planted

SIGNS = (+1, -1)
_RAREST = 1e-6  # the chance that `aware` grants an impossible rating, so that u stays on a grid

Praise = dict[tuple[int, int], float]  # (rater's r, rated's r) → P(the rating is +)


class Bond(NamedTuple):
    """With this chance, inference gives the edge the weight ψ(sender's σ, receiver's σ)."""

    chance: float
    log_weights: tuple[float, ...]  # ln ψ at (+, +), (−, +), (+, −), (−, −)

    def saturated(self) -> tuple[float, float]:
        """βu from a sender that is certain of σ = +1, and of σ = −1."""
        a, b, c, d = self.log_weights
        return (a - c) / 2, (b - d) / 2


def _ising(chance: float, coupling: float) -> Bond:
    return Bond(chance, (coupling, -coupling, -coupling, coupling))


def symmetric_bonds(signal: float, beta: float) -> list[Bond]:
    """The paper's one rating: ψ = exp(βξσσ'), and ξ = +1 with the chance `signal`."""
    return [_ising(signal, beta), _ising(1 - signal, -beta)]


def praise_table(planted: Planted) -> Praise:
    return dict(zip(itertools.product(SIGNS, SIGNS), planted.praise.ravel().tolist(), strict=True))


def mean_rating_bonds(praise: Praise, sender: int, receiver: int, beta: float) -> list[Bond]:
    """The paper's BP on two ratings: J is their mean."""
    there, back = praise[sender, receiver], praise[receiver, sender]
    chances = {+1: there * back, 0: there + back - 2 * there * back, -1: (1 - there) * (1 - back)}
    return [_ising(chance, beta * J * sender * receiver) for J, chance in chances.items()]


def likelihood_bonds(praise: Praise, sender: int, receiver: int) -> list[Bond]:
    """Aware BP: ψ is the true likelihood of the two ratings."""

    def chances(ratings: tuple[int, ...], s: int, t: int) -> list[float]:
        both = zip(ratings, (praise[s, t], praise[t, s]), strict=True)
        return [plus if rating > 0 else 1 - plus for rating, plus in both]

    return [
        Bond(
            math.prod(chances(ratings, sender, receiver)),
            tuple(
                sum(math.log(max(x, _RAREST)) for x in chances(ratings, s * sender, t * receiver))
                for t, s in itertools.product(SIGNS, SIGNS)
            ),
        )
        for ratings in itertools.product(SIGNS, SIGNS)
    ]
