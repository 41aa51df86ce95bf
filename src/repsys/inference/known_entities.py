"""What the usual defences against Sybils share: they are told a few reputations, and only rank."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, NamedTuple

import numpy as np
from pydantic import Field

from repsys.inference.constants import LOG_ODDS_TIE
from repsys.inference.method import Cost, Estimates, empty_estimates
from repsys.model.graphs import uniforms
from repsys.model.instance import Instance
from repsys.model.network import Network, network_of
from repsys.model.records import Planted
from repsys.support.arrays import Floats, Integers
from repsys.support.errors import InputError

if TYPE_CHECKING:  # No result depends on this.
    from scipy.sparse import csr_array

TRUSTED = 0.01
Trusted = Annotated[
    float, Field(ge=0, le=1, description="the share of the entities whose reputation is given")
]


class Ranking(NamedTuple):
    """What a defence makes of one network."""

    log_scores: Floats  # (n,): the higher, the more likely reliable; they may be infinite
    iterations: int
    converged: bool = True


def rank_each(
    batch: Instance, trusted: float, defence: Callable[[Network, Integers], Ranking]
) -> Estimates:
    """Run `defence(network, known)` on each instance, where `known` is +1, −1 or 0 by entity.

    A defence has no threshold, so we give it one: it accepts as many entities as are reliable. The
    scores are the ranks, less a constant that makes just those positive. Ties fall at random.
    """
    assert batch.seeds is not None
    if not batch.reputations.all():
        raise InputError("the method is told some reputations, but this network has none")
    found = empty_estimates(batch)
    for number, (truth, seed) in enumerate(zip(batch.reputations, batch.seeds, strict=True)):
        for_choice, for_ties = uniforms(seed, 2 * truth.size).reshape(2, -1)
        known = reveal(truth, trusted, for_choice)
        with np.errstate(divide="ignore", invalid="ignore"):  # A trust of 0 has the logarithm −∞.
            ranking = defence(network_of(batch, number, with_reputation=False), known)
            order = _order(ranking.log_scores, for_ties)
        found.scores[number, order] = np.arange(truth.size) + 0.5 - (truth < 0).sum()
        found.iterations[number], found.converged[number] = ranking.iterations, ranking.converged
    return found


def reveal(truth: np.ndarray, trusted: float, lots: Floats) -> Integers:
    """The reputations of the share `trusted` with the lowest lots, and 0 for the others.

    The reliable entity with the lowest lot is always among them.
    """
    order = np.argsort(lots)
    chosen = np.append(order[: round(trusted * truth.size)], order[truth[order] > 0][:1])
    known = np.zeros(truth.size, np.int64)
    known[chosen] = truth[chosen]
    return known


def _order(log_scores: Floats, lots: Floats) -> Integers:
    """The entities by rising score. Lots decide between scores that differ by rounding alone."""
    order = np.argsort(log_scores)
    levels = np.append(0, np.cumsum(np.diff(log_scores[order]) > LOG_ODDS_TIE))
    return order[np.lexsort((lots[order], levels))]


def are_friendships(network: Network) -> np.ndarray:
    """For each rating, whether both it and the reply to it are positive."""
    return (network.rating.reshape(-1, 2) > 0).all(axis=1).repeat(2)


def walk_matrix(network: Network, chosen: np.ndarray) -> "csr_array":
    """The matrix that passes each entity's trust, in equal parts, along its chosen ratings."""
    from scipy.sparse import csr_array

    raters, ratees = network.rater[chosen], network.ratee[chosen]
    parts = 1 / np.bincount(raters, minlength=network.n)[raters]
    return csr_array((parts, (ratees, raters)), shape=(network.n, network.n))


def equal_trust(known: Integers) -> Floats:
    """A total trust of 1, shared by the entities that are known to be reliable, if any are."""
    return (known > 0) / max(int((known > 0).sum()), 1)


def cost_of(planted: Planted, steps: float, nanoseconds: float) -> Cost:
    """For a defence whose step takes so long per message, and some microseconds in Python."""
    return Cost(150 + steps * nanoseconds + (4e5 + 1e4 * steps) / (planted.n * planted.degree))
