"""Belief propagation on a rating network with any degrees, for any model of a pair's ratings.

For the paper's model, its fixed points are those of `sweep` in the_paper.py (eq. 12). It looks
different because:

- a message is the cavity odds x = P(reliable) / P(unreliable) = exp(2βh), as in
  `repsys.inference.odds`;
- a pair's factor exp(βJ r_i r_j) is replaced by any 2×2 table of likelihoods;
- entities are visited in turn, each using the newest messages, which converges sooner;
- an entity multiplies all its evidence together, and divides out one pair's for each message;
- the same pass adds up the expected counts that EM needs.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from repsys.compiled.jit import bare_kernel, kernel
from repsys.compiled.prefetch import prefetch
from repsys.inference.sequential.likelihoods import Model, uncertain
from repsys.inference.sequential.network import GIVEN, Network
from repsys.support.arrays import Floats

# The models' likelihood ratios lie within 10^±24, so odds beyond this bound change no message.
_MAX_ODDS = 1e40
# A hub's odds can exceed a float's range, so powers of this number are counted separately.
_RESCALE = 1e100
# Messages are prefetched this many slots ahead. On a large network a sweep would otherwise spend
# most of its time waiting for memory.
_LOOKAHEAD = 24


class _Updated(NamedTuple):
    """The arrays of `Beliefs` that a sweep writes to."""

    messages: Floats  # by slot: the x that the neighbour sent
    odds: Floats  # by entity: its odds of being reliable are odds × _RESCALE^exponent
    exponents: NDArray[np.int32]  # by entity
    pairs: Floats  # (kinds, 2, 2): the expected number of pairs, by kind and the two reputations
    classes: Floats  # (2,): the expected number of entities with neighbours, by reputation


class Beliefs:
    """The messages on a network, which start at h = 0, and the results of the latest sweep.

    `_Updated` describes the arrays.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.messages = np.ones(len(network.kinds))
        self.odds = np.ones(network.size)
        self.exponents = np.zeros(network.size, np.int32)
        self.sign = 1  # −1 if the classes have swapped names since the latest sweep
        self.pairs = np.zeros((len(GIVEN), 2, 2))
        self.classes = np.zeros(2)

    def sweep(self, model: Model, damping: float = 0.0) -> float:
        """Update every message once. Return tanh of the largest change in βh, before damping."""
        q = float(uncertain(model.q))
        self.sign = 1
        updated = _Updated(self.messages, self.odds, self.exponents, self.pairs, self.classes)
        return _sweep(self.network, model.likelihoods(), q / (1 - q), damping, updated)

    @property
    def log_odds(self) -> Floats:
        """By entity: ln P(reliable) / P(unreliable) = 2βĥ."""
        return self.sign * _logarithms(self.odds, self.exponents)

    def free_energy(self, model: Model) -> float:
        """Bethe's estimate of −ln P(ratings | model), which is exact on a tree."""
        q = float(uncertain(model.q))
        return _free_energy(self.network, model.likelihoods(), q, self.messages)

    def mirror(self) -> None:
        """Swap the names of the two classes."""
        np.reciprocal(self.messages, out=self.messages)
        self.sign = -self.sign
        self.pairs = self.pairs[:, ::-1, ::-1].copy()
        self.classes = self.classes[::-1].copy()


@bare_kernel
def _evidence(likelihoods: Floats, kind: int, message: float) -> tuple[float, float]:
    """How likely a pair's ratings are if the entity is reliable, and if not, up to a factor."""
    return (
        likelihoods[kind, 0, 0] * message + likelihoods[kind, 0, 1],
        likelihoods[kind, 1, 0] * message + likelihoods[kind, 1, 1],
    )


@bare_kernel
def _sweep(
    network: Network, likelihoods: Floats, prior_odds: float, damping: float, updated: _Updated
) -> float:
    """Let each entity in turn work out its belief, and send a message to each neighbour.

    `likelihoods` is indexed by kind, own reputation and neighbour's reputation, with 0 for
    reliable. A message keeps the share `damping` of its old field h.
    """
    starts, opposite, kinds = network
    messages, beliefs, exponents, pairs, classes = updated
    for kind in range(len(pairs)):
        pairs[kind, 0, 0] = pairs[kind, 0, 1] = pairs[kind, 1, 0] = pairs[kind, 1, 1] = 0
    classes[0] = classes[1] = change = 0.0
    for entity in range(len(beliefs)):
        slots = range(starts[entity], starts[entity + 1])

        # The belief is the prior times the evidence of all pairs (eq. 13).
        odds, exponent = prior_odds, 0
        for slot in slots:
            if_good, if_bad = _evidence(likelihoods, kinds[slot], messages[slot])
            odds *= if_good / if_bad
            prefetch(messages, opposite[min(slot + _LOOKAHEAD, len(opposite) - 1)])
            if odds > _RESCALE:
                odds, exponent = odds / _RESCALE, exponent + 1
            elif odds < 1 / _RESCALE:
                odds, exponent = odds * _RESCALE, exponent - 1
        beliefs[entity], exponents[entity] = odds, exponent
        if exponent != 0:
            log_odds = math.log(odds) + exponent * math.log(_RESCALE)
            odds = math.exp(min(max(log_odds, -200.0), 200.0))
        good, bad = odds / (1 + odds), 1 / (1 + odds)
        if len(slots) > 0:
            classes[0] += good
            classes[1] += bad

        # The message to a neighbour is the belief without that pair's evidence (eq. 12).
        for slot in slots:
            kind, message = kinds[slot], messages[slot]
            if_good, if_bad = _evidence(likelihoods, kind, message)
            cavity_good, cavity_bad = good / if_good, bad / if_bad
            pairs[kind, 0, 0] += cavity_good * message
            pairs[kind, 0, 1] += cavity_good
            pairs[kind, 1, 0] += cavity_bad * message
            pairs[kind, 1, 1] += cavity_bad

            new = min(max(cavity_good / cavity_bad, 1 / _MAX_ODDS), _MAX_ODDS)
            old = messages[opposite[slot]]
            change = max(change, abs(new - old) / (new + old))  # tanh of the change in βh
            if damping > 0:  # No result depends on this, as no cell damps these sweeps.
                new *= math.exp(damping * math.log(old / new))
            messages[opposite[slot]] = new

    # The counts still lack each pair's likelihood, and each pair was counted from both ends.
    for kind in range(len(pairs)):
        for own in range(2):
            for theirs in range(2):
                pairs[kind, own, theirs] *= likelihoods[kind, own, theirs] / 2
    return change


@kernel
def _logarithms(odds: Floats, exponents: NDArray[np.int32]) -> Floats:
    """ln(odds × _RESCALE^exponents). Unlike NumPy's, this log does not change with AVX-512."""
    log_odds = np.empty_like(odds)
    for entity in range(len(odds)):
        log_odds[entity] = math.log(odds[entity]) + exponents[entity] * math.log(_RESCALE)
    return log_odds


@bare_kernel
def _free_energy(network: Network, likelihoods: Floats, q: float, messages: Floats) -> float:
    """Bethe's F = Σ_pairs ln Z_ij − Σ_entities ln Z_i, where each Z normalises a belief."""
    starts, opposite, kinds = network
    total = 0.0
    for entity in range(len(starts) - 1):
        log_good, log_bad = math.log(q), math.log1p(-q)
        for slot in range(starts[entity], starts[entity + 1]):
            received, sent = messages[slot], messages[opposite[slot]]
            if_good, if_bad = _evidence(likelihoods, kinds[slot], received)
            log_good += math.log(if_good / (1 + received))
            log_bad += math.log(if_bad / (1 + received))
            total += 0.5 * math.log((sent * if_good + if_bad) / ((1 + sent) * (1 + received)))
        total -= np.logaddexp(log_good, log_bad)
    return total
