"""The roles model: BP and EM for entities that each play one of six unnamed roles.

This is `sweep` of the_paper.py with six states in place of r = ±1. So a message is a vector of
probabilities, and each rating's factor is a 6×6 table, which EM learns. As in `propagation`,
entities are visited in turn, and each divides a pair's evidence out of its belief.

θ_c(s | a, b) is the chance that role a gives role b the sign s. The *context* c is the sign of the
reverse rating, or 0 if there is none. A rating has the factor √(θ₀(s | a, b) θ_c(s | a, b)). For
a mutual pair, the two factors together are the geometric mean, over who rated first, of
P(first rating) P(answer | first rating).

An array `theta` holds θ for s = +1, indexed by c + 1, the rater's role and the ratee's role.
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
from repsys.support.arrays import Floats

ROLES = 6
STARTS = 8  # EM has many local optima, so we average the predictions of this many random starts.
SWEEPS = 40
# Each entry of θ is smoothed with this many made-up ratings, which are positive as often as the
# real ratings in its context.
_PSEUDO_RATINGS = 5
_START_SCATTER = 0.5  # the standard deviation of the random terms in a first θ's log odds
_LEVELS = 255  # Raters' weights are rounded to multiples of 1/255, so that powers can be tabulated.
_REVERSED = 3 * RECEIVED + GIVEN + 4  # by kind: the kind of the opposite slot
_LOOKAHEAD = 8  # Messages are prefetched this many slots ahead.


class Roles(NamedTuple):
    """The fit from each start. Starts number roles differently, so average only predictions."""

    beliefs: NDArray[np.float32]  # by start, entity and role
    positive: Floats  # θ, by start, context, rater's role and ratee's role
    approval: Floats  # by entity: the chance that a typical rater rates it positively
    positive_share: float  # of all ratings, by weight

    def chance(self, raters: np.ndarray, ratees: np.ndarray, contexts: np.ndarray) -> Floats:
        """For each rater, ratee and context c + 1, the chance of a positive rating."""
        return np.mean(
            [
                np.einsum("na,nab,nb->n", belief[raters], theta[contexts], belief[ratees])
                for belief, theta in zip(self.beliefs, self.positive, strict=True)
            ],
            axis=0,
        )


class _Raters(NamedTuple):
    """The raters' weights. A *level* is an index into the list of distinct weights."""

    powers: Floats  # by level: the weight
    levels: NDArray[np.uint8]  # by entity
    their_levels: NDArray[np.uint8]  # by slot: the neighbour's level


class _Factors(NamedTuple):
    """The model, as a sweep reads it.

    The two tables are indexed by the rater's level, the slot's kind, the entity's own role and
    the neighbour's role.
    """

    given: Floats  # the factor of the rating that the entity gave
    received: Floats  # the factor of the rating that it received
    prior: Floats  # by role


class _Expected(NamedTuple):
    """What a sweep works out."""

    beliefs: Floats  # by entity and role
    counts: Floats  # the weight of the ratings given, by kind, rater's role and ratee's role


def fit_roles(network: Network, weights: Floats | None = None, sweeps: int = SWEEPS) -> Roles:
    """Fit from several seeded starts. A rating's factor is raised to its rater's weight."""
    raters = _weigh(network, np.ones(network.size) if weights is None else weights)
    degrees = np.diff(network.starts)
    by_slot = np.repeat(raters.powers[raters.levels], degrees)
    by_kind = np.bincount(network.kinds, by_slot, len(GIVEN)).reshape(3, 3)
    share = float(uncertain(by_kind[2].sum() / by_kind[[0, 2]].sum()))
    bad, good = _by_context(by_kind[0]), _by_context(by_kind[2])
    # The share of positive ratings in each context.
    usual = ((good + 1) / (good + bad + 2))[:, None, None]

    def fit_from(start: int, step: Callable[[], None]) -> tuple[np.ndarray, Floats, Floats]:
        """The beliefs, θ and approval from one start. Each sweep is followed by an M-step."""
        theta, prior = _first_theta(usual, start), np.full(ROLES, 1 / ROLES)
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
    """Round the entities' weights, which lie between 0 and 1, to levels."""
    powers, inverse = np.unique(np.round(weights * _LEVELS) / _LEVELS, return_inverse=True)
    levels = inverse.astype(np.uint8)
    return _Raters(powers, levels, np.repeat(levels, np.diff(network.starts))[network.opposite])


def _first_theta(usual: Floats, start: int) -> Floats:
    """A random θ near the `usual` shares, in which the roles run from well to badly rated."""
    noise = np.random.default_rng(start).normal
    tilt = np.linspace(1, -1, ROLES) + noise(0, _START_SCATTER, (ROLES, 1))
    return expit(logit(usual) + tilt + noise(0, _START_SCATTER, (ROLES, ROLES)))


def _expect(
    network: Network, raters: _Raters, theta: Floats, prior: Floats, messages: Floats
) -> tuple[Floats, Floats]:
    """The E-step: sweep once, which updates `messages`.

    Returns the beliefs, and the expected weight of the ratings, indexed by sign + 1, context + 1,
    rater's role and ratee's role.
    """
    by_sign = np.array([1 - theta, np.ones_like(theta), theta])
    factors = np.sqrt(by_sign[GIVEN + 1, 1] * by_sign[GIVEN + 1, RECEIVED + 1])
    given = factors ** raters.powers[:, None, None, None]
    received = np.ascontiguousarray(given[:, _REVERSED].swapaxes(2, 3))
    found = _Expected(np.empty((network.size, ROLES)), np.zeros_like(factors))
    evidence = np.empty((np.diff(network.starts).max(), ROLES))
    _sweep(network, raters, _Factors(given, received, prior), messages, evidence, found)
    return found.beliefs, found.counts.reshape(3, 3, ROLES, ROLES)


def _by_context(counts: Floats) -> Floats:
    """Split counts by context as the factor √(θ₀ θ_c) does: half for c, and half for 0."""
    halves = counts / 2
    halves[1] += counts.sum(axis=0) / 2
    return halves


def _smoothed(good: Floats, bad: Floats, usual: Floats | float) -> Floats:
    """The share of positive ratings, drawn towards `usual` where there are few."""
    return (good + _PSEUDO_RATINGS * usual) / (good + bad + _PSEUDO_RATINGS)


@kernel
def _sweep(
    network: Network,
    raters: _Raters,
    factors: _Factors,
    messages: Floats,
    evidence: Floats,
    found: _Expected,
) -> None:
    """Let each entity in turn work out its belief, and send a message to each neighbour.

    `messages` holds, by slot and role, the neighbour's belief without this pair. `evidence` has
    the shape (largest degree, ROLES), and is room for what each pair says of one entity's role.
    """
    starts, opposite, kinds = network
    powers, levels, their_levels = raters
    given, received, prior = factors
    beliefs, counts = found
    logs, belief, cavity = np.empty(ROLES), np.empty(ROLES), np.empty(ROLES)
    flat, last = messages.ravel(), len(opposite) - 1
    for entity, level in enumerate(levels):
        first, degree = np.int64(starts[entity]), np.int64(starts[entity + 1] - starts[entity])

        # The belief is the prior times the evidence of all pairs.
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
            if k % 8 == 7:  # Move the product into `logs`, or a hub's would underflow.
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

        # The message to a neighbour is the belief without that pair's evidence.
        for k in range(degree):
            slot = first + k
            kind, theirs = kinds[slot], their_levels[slot]
            for a in range(ROLES):
                cavity[a] = beliefs[entity, a] / evidence[k, a]
            if kind // 3 != 1:  # The entity gave a rating here.
                for a in range(ROLES):
                    weight = powers[level] * cavity[a]
                    for b in range(ROLES):
                        factor = given[level, kind, a, b] * received[theirs, kind, a, b]
                        counts[kind, a, b] += weight * factor * messages[slot, b]
            scale = 1 / cavity.sum()
            for a in range(ROLES):
                messages[opposite[slot], a] = cavity[a] * scale
