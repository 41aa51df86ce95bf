"""The roles model: BP and EM for entities that each play one of six unnamed roles.

A rating s from role a to role b has the factor √(θ₀(s | a, b) θ_c(s | a, b)), where the context c
is the sign of the reverse rating, or 0 if there is none. For a mutual pair this is the geometric
mean, over who rated first, of P(first rating) P(answer | first rating).

Contexts are indexed by sign + 1, and tables of θ hold the chance of a positive rating.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from repsys.compiled.jit import kernel
from repsys.compiled.prefetch import prefetch
from repsys.compiled.threads import side_by_side
from repsys.inference.sequential.likelihoods import uncertain
from repsys.inference.sequential.network import GIVEN, RECEIVED, Network
from repsys.support.arrays import Floats, Indices

ROLES, STARTS, SWEEPS = 6, 8, 40
_PSEUDO_RATINGS = 5  # in each entry of θ, at its context's share of positive ratings
_NOISE = 0.5  # in the log odds of a start
_LEVELS = 255  # weights are rounded to multiples of 1/255, so that powers come from a table
_REVERSED = 3 * RECEIVED + GIVEN + 4  # by kind: the kind of the opposite slot
_LOOKAHEAD = 8  # slots


class Roles(NamedTuple):
    """What every start found. Roles mean nothing across starts: average only predictions."""

    beliefs: NDArray[np.float32]  # by start, entity and role
    positive: Floats  # θ, by start, context, rater's role and ratee's role
    approval: Floats  # by entity: the chance that a typical rater rates it positively
    positive_share: float  # of all ratings, by weight

    def chance(self, raters: np.ndarray, ratees: np.ndarray, contexts: np.ndarray) -> Floats:
        """For each pair, the chance of a positive rating."""
        return np.mean(
            [
                np.einsum("na,nab,nb->n", belief[raters], theta[contexts], belief[ratees])
                for belief, theta in zip(self.beliefs, self.positive, strict=True)
            ],
            axis=0,
        )


class _Raters(NamedTuple):
    powers: Floats  # by level: the distinct weights
    levels: NDArray[np.uint8]  # by entity
    their_levels: NDArray[np.uint8]  # by slot: the neighbour's


def fit_roles(network: Network, weights: Floats | None = None, sweeps: int = SWEEPS) -> Roles:
    """Fit from several seeded starts. An entity's weight is the power of its ratings' factors."""
    raters = _weigh(network, np.ones(network.size) if weights is None else weights)
    degrees = np.diff(network.starts)
    by_slot = np.repeat(raters.powers[raters.levels], degrees)
    by_kind = np.bincount(network.kinds, by_slot, len(GIVEN)).reshape(3, 3)
    share = float(uncertain(by_kind[2].sum() / by_kind[[0, 2]].sum()))
    bad, good = _by_context(by_kind[0]), _by_context(by_kind[2])
    usual = ((good + 1) / (good + bad + 2))[:, None, None]

    def fit_from(start: int, step: Callable[[], None]) -> tuple[np.ndarray, Floats, Floats]:
        theta, prior = _tilted(usual, start), np.full(ROLES, 1 / ROLES)
        messages = np.full((len(network.kinds), ROLES), 1 / ROLES)
        for _sweep_number in range(sweeps):
            belief, (bad, _, good) = _expect(network, raters, theta, prior, messages)
            theta = _smoothed(_by_context(good), _by_context(bad), usual)
            prior = np.average(belief, axis=0, weights=degrees > 0) + 1e-12
            step()
        bad, good = bad.sum(axis=0), good.sum(axis=0)
        typical_rater = (good + bad).sum(axis=1) / (good + bad).sum()
        approval = belief @ (typical_rater @ _smoothed(good, bad, share))
        return belief.astype(np.float32), theta, approval

    beliefs, positive, approvals = map(
        np.array, zip(*side_by_side(fit_from, STARTS, sweeps), strict=True)
    )
    return Roles(beliefs, positive, approvals.mean(axis=0), share)


def _weigh(network: Network, weights: Floats) -> _Raters:
    powers, inverse = np.unique(np.round(weights * _LEVELS) / _LEVELS, return_inverse=True)
    levels = inverse.astype(np.uint8)
    return _Raters(powers, levels, np.repeat(levels, np.diff(network.starts))[network.opposite])


def _tilted(usual: Floats, start: int) -> Floats:
    """A first θ, in which the ratee's roles run from well to badly rated."""
    noise = np.random.default_rng(start).normal
    tilt = np.linspace(1, -1, ROLES) + noise(0, _NOISE, (ROLES, 1))
    return expit(logit(usual) + tilt + noise(0, _NOISE, (ROLES, ROLES)))


def _expect(
    network: Network, raters: _Raters, theta: Floats, prior: Floats, messages: Floats
) -> tuple[Floats, Floats]:
    """Sweep once. Return the beliefs, and the ratings' expected weight by sign + 1, context,
    rater's role and ratee's role."""
    by_sign = np.array([1 - theta, np.ones_like(theta), theta])
    factors = np.sqrt(by_sign[GIVEN + 1, 1] * by_sign[GIVEN + 1, RECEIVED + 1])
    given = factors ** raters.powers[:, None, None, None]
    received = np.ascontiguousarray(given[:, _REVERSED].swapaxes(2, 3))
    beliefs, counts = np.empty((network.size, ROLES)), np.zeros_like(factors)
    evidence = np.empty((np.diff(network.starts).max(), ROLES))
    _sweep(*network, *raters, given, received, prior, messages, evidence, beliefs, counts)
    return beliefs, counts.reshape(3, 3, ROLES, ROLES)


def _by_context(counts: Floats) -> Floats:
    """Half of each rating counts for its own context, and half for θ₀."""
    halves = counts / 2
    halves[1] += counts.sum(axis=0) / 2
    return halves


def _smoothed(good: Floats, bad: Floats, usual: Floats | float) -> Floats:
    return (good + _PSEUDO_RATINGS * usual) / (good + bad + _PSEUDO_RATINGS)


@kernel
def _sweep(
    starts: Indices,
    opposite: Indices,
    kinds: NDArray[np.uint8],
    powers: Floats,
    levels: NDArray[np.uint8],
    their_levels: NDArray[np.uint8],
    given: Floats,
    received: Floats,
    prior: Floats,
    messages: Floats,
    evidence: Floats,
    beliefs: Floats,
    counts: Floats,
) -> None:
    """Visit the entities in turn, each using the newest messages.

    `given` and `received` are factors by the rater's level, kind, own role and neighbour's role.
    `messages` holds, by slot, the neighbour's belief without this pair. `evidence` is room for
    what each of one entity's pairs says of its role.
    """
    logs, belief, cavity = np.empty(ROLES), np.empty(ROLES), np.empty(ROLES)
    flat, last = messages.ravel(), len(opposite) - 1
    for entity, level in enumerate(levels):
        first, degree = np.int64(starts[entity]), np.int64(starts[entity + 1] - starts[entity])

        for a in range(ROLES):
            logs[a], belief[a] = 0.0, prior[a]
        for k in range(degree):
            slot = first + k
            kind, theirs = kinds[slot], their_levels[slot]
            prefetch(flat, ROLES * opposite[min(int(slot) + _LOOKAHEAD, last)])
            for a in range(ROLES):
                total = 0.0
                for b in range(ROLES):
                    factor = given[level, kind, a, b] * received[theirs, kind, a, b]
                    total += factor * messages[slot, b]
                evidence[k, a] = total
                belief[a] *= total
            if k % 8 == 7:  # a hub's product needs more range than a float has
                for a in range(ROLES):
                    logs[a], belief[a] = logs[a] + np.log(belief[a]), 1.0
        if degree >= 8:
            largest = logs[0]
            for a in range(ROLES):
                largest = max(largest, logs[a])
            for a in range(ROLES):
                belief[a] *= np.exp(logs[a] - largest)
        scale = 1 / belief.sum()
        for a in range(ROLES):
            beliefs[entity, a] = belief[a] * scale

        for k in range(degree):
            slot = first + k
            kind, theirs = kinds[slot], their_levels[slot]
            for a in range(ROLES):
                cavity[a] = beliefs[entity, a] / evidence[k, a]
            if kind // 3 != 1:  # the entity gave a rating here
                for a in range(ROLES):
                    weight = powers[level] * cavity[a]
                    for b in range(ROLES):
                        factor = given[level, kind, a, b] * received[theirs, kind, a, b]
                        counts[kind, a, b] += weight * factor * messages[slot, b]
            scale = 1 / cavity.sum()
            for a in range(ROLES):
                messages[opposite[slot], a] = cavity[a] * scale
