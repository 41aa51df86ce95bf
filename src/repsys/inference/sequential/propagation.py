"""Belief propagation on a rating network with any degrees, for any model of pairs.

A message is the cavity odds x = P(reliable) / P(unreliable) = exp(2βh) of a neighbour. In odds the
BP equation is rational, and keeps its precision near certainty. Entities are visited in turn, each
using the newest messages: the fixed points are those of parallel sweeps, reached sooner.
"""

import math

import numpy as np
from numpy.typing import NDArray

from repsys.compiled.jit import bare_kernel, kernel
from repsys.compiled.prefetch import prefetch
from repsys.inference.sequential.likelihoods import Model, uncertain
from repsys.inference.sequential.network import Network
from repsys.support.arrays import Floats, Indices

# Likelihood ratios stay within DOUBT^±2, so larger odds than these change no message.
_CERTAIN = 1e40
_RESCALE = 1e100
_LOOKAHEAD = 24  # slots: on a large network, a sweep would otherwise mostly wait for memory


class Beliefs:
    """The messages on a network, and what the latest sweep made of them."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.messages = np.ones(len(network.kinds))  # by slot, from the neighbour: h = 0
        self.odds = np.ones(network.size)  # by entity, and to be multiplied by _RESCALE^exponent
        self.exponents = np.zeros(network.size, np.int32)
        self.sign = 1
        self.pairs = np.zeros((9, 2, 2))  # expected number of pairs, by kind and reputations
        self.classes = np.zeros(2)  # expected number of entities with neighbours, by reputation

    def sweep(self, model: Model, damping: float = 0.0) -> float:
        """Update every message once. Return the largest change in βh that BP asked for."""
        q = float(uncertain(model.q))
        self.pairs[:] = self.classes[:] = 0
        self.sign, likelihoods = 1, model.likelihoods()
        change = _sweep(
            *self.network,
            likelihoods,
            q / (1 - q),
            damping,
            self.messages,
            self.odds,
            self.exponents,
            self.pairs,
            self.classes,
        )
        self.pairs *= likelihoods / 2  # each pair was met from both ends
        return change

    @property
    def log_odds(self) -> Floats:
        return self.sign * _logarithms(self.odds, self.exponents)

    def free_energy(self, model: Model) -> float:
        """Bethe's estimate of −ln P(ratings | model), which is exact on a tree."""
        q = float(uncertain(model.q))
        return _free_energy(*self.network, model.likelihoods(), q, self.messages)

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
    starts: Indices,
    opposite: Indices,
    kinds: NDArray[np.uint8],
    likelihoods: Floats,
    prior_odds: float,
    damping: float,
    messages: Floats,
    beliefs: Floats,
    exponents: NDArray[np.int32],
    pairs: Floats,
    classes: Floats,
) -> float:
    change = 0.0
    for entity in range(len(beliefs)):
        slots = range(starts[entity], starts[entity + 1])

        odds, exponent = prior_odds, 0  # a hub's odds need more range than a float has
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

        for slot in slots:
            kind, message = kinds[slot], messages[slot]
            if_good, if_bad = _evidence(likelihoods, kind, message)
            cavity_good, cavity_bad = good / if_good, bad / if_bad
            pairs[kind, 0, 0] += cavity_good * message
            pairs[kind, 0, 1] += cavity_good
            pairs[kind, 1, 0] += cavity_bad * message
            pairs[kind, 1, 1] += cavity_bad

            new = min(max(cavity_good / cavity_bad, 1 / _CERTAIN), _CERTAIN)
            old = messages[opposite[slot]]
            change = max(change, abs(new - old) / (new + old))  # tanh of the change in βh
            if damping > 0:
                new *= math.exp(damping * math.log(old / new))
            messages[opposite[slot]] = new
    return change


@kernel
def _logarithms(odds: Floats, exponents: NDArray[np.int32]) -> Floats:
    log_odds = np.empty_like(odds)
    for entity in range(len(odds)):
        log_odds[entity] = math.log(odds[entity]) + exponents[entity] * math.log(_RESCALE)
    return log_odds


@bare_kernel
def _free_energy(
    starts: Indices,
    opposite: Indices,
    kinds: NDArray[np.uint8],
    likelihoods: Floats,
    q: float,
    messages: Floats,
) -> float:
    """F = Σ_pairs ln Z_ij − Σ_entities ln Z_i."""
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
