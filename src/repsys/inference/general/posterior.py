"""Posteriors over reputations, as a prior and a table for each kind of slot.

`likelihoods[kind, owner, neighbour]` is the chance of an edge's ratings, up to a factor. Index 0
is reliable and index 1 unreliable.
"""

import math
from typing import NamedTuple

import numpy as np

from repsys.compiled.jit import kernel
from repsys.model.assumptions import couplings
from repsys.model.graphs import degrees_of
from repsys.model.hubs import chances_of_being_reliable
from repsys.model.instance import Instance
from repsys.model.records import Planted
from repsys.support.arrays import Floats
from repsys.support.errors import InputError

DOUBT = 1e-15  # No rating gets a lower chance, so one edge changes odds by 10^30 at most.


class Posterior(NamedTuple):
    likelihoods: Floats
    prior: float  # the odds q / (1 − q), which may be 0 or ∞
    beta: float  # the unit of the fields: odds are exp(2βh)


def paper_posterior(p: float, q: float) -> Posterior:
    """The posterior of section 2. Where an edge has two ratings, J is their mean."""
    beta = couplings(p, 0.5, 1).beta
    return Posterior(symmetric(math.exp(2 * beta)), q / (1 - q) if q < 1 else math.inf, beta)


def check_is_known(planted: Planted) -> None:
    """Refuse a model whose true posterior cannot be written down."""
    if planted.tamper is not None:
        raise InputError(
            "it needs the likelihood of the ratings, which your adversary does not give"
        )


def true_posterior(planted: Planted) -> Posterior:
    """The posterior of the process that made the ratings, if two classes describe it and μ = 1."""
    posterior = paper_posterior(planted.noise.signal, planted.q)
    if planted.adversary is None:
        return posterior
    return posterior._replace(likelihoods=directed(planted.praise), beta=1.0)


def true_priors(batch: Instance, planted: Planted) -> Floats:
    """Each entity's chance of being reliable before any rating is seen, of shape (runs, n)."""
    if not planted.unreliable_hubs:
        return np.full(batch.reputations.shape, float(planted.q))
    chances = chances_of_being_reliable(degrees_of(batch.pairs, planted.n), planted.q)
    return chances.clip(DOUBT, 1 - DOUBT)


@kernel
def symmetric(bond: float) -> Floats:
    """The tables of exp(βJ r r′), for bond = exp(2β)."""
    likelihoods = np.ones((4, 2, 2))
    for own in range(2):
        likelihoods[3, own, own] = likelihoods[0, own, 1 - own] = bond
    return likelihoods


@kernel
def directed(praise: Floats) -> Floats:
    """The tables of two independent ratings, each positive with chance praise[rater, ratee]."""
    likelihoods = np.empty((4, *praise.shape))
    for kind in range(4):
        for own in range(len(praise)):
            for other in range(len(praise)):
                given = praise[own, other] if kind & 2 else 1 - praise[own, other]
                received = praise[other, own] if kind & 1 else 1 - praise[other, own]
                likelihoods[kind, own, other] = max(given, DOUBT) * max(received, DOUBT)
    return likelihoods
