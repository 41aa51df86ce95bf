"""The kinds of edge that the cavity equation averages over, each with its chance.

Spins are gauge transformed, σ_i = r_i s_i, so σ = +1 means that inference is right about i. In
the paper an edge has the weight exp(βξσσ') (eq. 17), and there are two kinds, ξ = ±1. Under an
adversary an edge carries two ratings, whose chances depend on the true reputations at its ends.
"""

import itertools
import math
from typing import NamedTuple

from repsys.model.records import Planted
from repsys.support.arrays import Floats

SIGNS = (+1, -1)
# Aware BP gives even an impossible rating this chance, so that u stays finite and fits on a grid.
_LEAST_CHANCE = 1e-6

Praise = dict[tuple[int, int], float]  # by the rater's r and the ratee's: P(a positive rating)


class Bond(NamedTuple):
    """A kind of edge: its chance, and the weight ψ(sender's σ, receiver's σ) that BP gives it."""

    chance: float
    log_weights: tuple[float, ...]  # ln ψ at (+, +), (−, +), (+, −), (−, −)

    def saturated(self) -> tuple[float, float]:
        """βu from a sender that is certain of σ = +1, and of σ = −1."""
        a, b, c, d = self.log_weights
        return (a - c) / 2, (b - d) / 2


def _ising(chance: float, coupling: float) -> Bond:
    """The edge with ψ = exp(coupling · σσ')."""
    return Bond(chance, (coupling, -coupling, -coupling, coupling))


def symmetric_bonds(signal: float, beta: float) -> list[Bond]:
    """The paper's edges: ψ = exp(βξσσ'), and ξ = +1 with the chance `signal`."""
    return [_ising(signal, beta), _ising(1 - signal, -beta)]


def with_links(bond: Bond, links: Floats, sender: int, receiver: int, aware: bool) -> Bond:
    """The edge between these true reputations under Sybil links, whose table C is `links`.

    Its chance gains the factor C. If BP is `aware`, its weight gains the C of the estimates.
    """

    def link(s: int, t: int) -> float:
        return float(links[SIGNS.index(s), SIGNS.index(t)])

    gains = (math.log(link(s * sender, t * receiver)) for t, s in itertools.product(SIGNS, SIGNS))
    weights = tuple(old + aware * gain for old, gain in zip(bond.log_weights, gains, strict=True))
    return Bond(bond.chance * link(sender, receiver), weights)


def praise_table(planted: Planted) -> Praise:
    """The adversary's `planted.praise`, indexed by reputations of ±1."""
    return dict(zip(itertools.product(SIGNS, SIGNS), planted.praise.ravel().tolist(), strict=True))


def mean_rating_bonds(praise: Praise, sender: int, receiver: int, beta: float) -> list[Bond]:
    """The edges between these two true reputations, if BP takes the mean rating for J."""
    there, back = praise[sender, receiver], praise[receiver, sender]
    chances = {+1: there * back, 0: there + back - 2 * there * back, -1: (1 - there) * (1 - back)}
    return [_ising(chance, beta * J * sender * receiver) for J, chance in chances.items()]


def likelihood_bonds(praise: Praise, sender: int, receiver: int) -> list[Bond]:
    """The edges between these two true reputations, if BP knows the ratings' true likelihood."""

    def chances(ratings: tuple[int, ...], s: int, t: int) -> list[float]:
        """The chance of the rating there and of the rating back, given reputations s and t."""
        both = zip(ratings, (praise[s, t], praise[t, s]), strict=True)
        return [plus if rating > 0 else 1 - plus for rating, plus in both]

    return [
        Bond(
            math.prod(chances(ratings, sender, receiver)),
            tuple(
                sum(
                    math.log(max(x, _LEAST_CHANCE))
                    for x in chances(ratings, s * sender, t * receiver)
                )
                for t, s in itertools.product(SIGNS, SIGNS)
            ),
        )
        for ratings in itertools.product(SIGNS, SIGNS)
    ]
