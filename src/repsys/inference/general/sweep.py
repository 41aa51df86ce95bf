"""The steps of one parallel sweep of BP, for any table L of likelihoods.

As in `inference.parallel.bp`, messages are odds, x = exp(2βh) and w = exp(2βu):

    gather   odds_i = prior Π_k w_k→i
    cut      x_i→j = odds_i / w_j→i
    send     w_i→j = (L₀₀ x + L₁₀) / (L₀₁ x + L₁₁)
"""

import math
from typing import NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.inference.general.elementary import exp, log
from repsys.inference.general.graph import Graph
from repsys.inference.odds import SATURATED_ODDS
from repsys.support.arrays import Floats

MAX_LOG_ODDS = 345.0
_MAX_ODDS = math.exp(MAX_LOG_ODDS)
_SAFE = 5  # so many w cannot take such odds out of a float's range


class Messages(NamedTuple):
    """By slot."""

    proposed: Floats  # the x that BP asks for
    cavity: Floats  # the x in force, which differs under damping
    sent: Floats  # w, to the neighbour
    received: Floats  # w, from the neighbour
    tables: Floats  # (3, slots): L₀₀, L₁₀ and L₀₁, in units of L₁₁


@kernel
def initial_messages(graph: Graph, likelihoods: Floats) -> Messages:
    """h = u = 0."""
    slots = graph.kinds.size
    ones = np.ones((7, slots))
    messages = Messages(ones[0], ones[1], ones[2], ones[3], ones[4:])
    set_likelihoods(graph, likelihoods, messages)
    return messages


@kernel
def set_likelihoods(graph: Graph, likelihoods: Floats, messages: Messages) -> None:
    scaled, tables = np.empty((4, 4)), messages.tables
    for kind in range(4):
        for entry in range(3):
            scaled[kind, entry] = likelihoods[kind, entry & 1, entry >> 1] / likelihoods[kind, 1, 1]
    for slot in range(graph.kinds.size):
        kind = graph.kinds[slot]
        a, b, c = scaled[kind, 0], scaled[kind, 1], scaled[kind, 2]
        tables[0, slot], tables[1, slot], tables[2, slot] = a, b, c


@kernel
def marginal_odds(graph: Graph, sent: Floats, prior: float, received: Floats, odds: Floats) -> None:
    """Each node's odds, from one prior for all and the messages that its neighbours sent."""
    for node in range(odds.size):
        odds[node] = prior
    multiply_in(graph, sent, received, odds)


@kernel
def multiply_in(graph: Graph, sent: Floats, received: Floats, odds: Floats) -> None:
    """Deliver the messages, and multiply each node's odds by those that it receives.

    A hub's product can leave a float's range on the way, so its excess is kept as a logarithm.
    """
    rows, reverse = graph.rows, graph.reverse
    spilt = np.zeros(np.int64(rows[_SAFE + 1] - rows[_SAFE]) if rows.size > _SAFE + 1 else 0)
    for k in range(rows.size - 1):
        first, length = np.uint64(rows[k]), np.uint64(rows[k + 1] - rows[k])
        if k > 0 and k % _SAFE == 0:
            for node in range(length):
                if not 1 / _MAX_ODDS < odds[node] < _MAX_ODDS:
                    odds[node], spilt[node] = 1.0, spilt[node] + math.log(odds[node])
        for node in range(length):
            received[first + node] = w = sent[reverse[first + node]]
            odds[node] *= w
    for node in range(spilt.size):
        if spilt[node] != 0:
            odds[node] = math.exp(spilt[node] + math.log(odds[node]))
    for node in range(odds.size):
        odds[node] = min(max(odds[node], 1 / _MAX_ODDS), _MAX_ODDS)


@bare_kernel
def cavity_odds(graph: Graph, odds: Floats, received: Floats, without: Floats) -> None:
    """The odds of each slot's owner, without what came through that slot."""
    rows = graph.rows
    for k in range(rows.size - 1):
        first = np.uint64(rows[k])
        for node in range(np.uint64(rows[k + 1]) - first):
            x = odds[node] / received[first + node]
            without[first + node] = min(max(x, 1 / SATURATED_ODDS), SATURATED_ODDS)


@bare_kernel
def send(messages: Messages, damping: float, band: float) -> bool:
    """Adopt the proposed x and pass it on. True if none differed by a factor of `band`."""
    proposed, cavity, sent, _, tables = messages
    settled = all_within(proposed, cavity, band)
    if damping > 0:
        for slot in range(cavity.size):
            cavity[slot] = damping * log(cavity[slot] / proposed[slot])
        for slot in range(cavity.size):
            proposed[slot] *= exp(cavity[slot])
    for slot in range(cavity.size):
        cavity[slot] = x = proposed[slot]
        sent[slot] = (tables[0, slot] * x + tables[1, slot]) / (tables[2, slot] * x + 1)
    return settled


@bare_kernel
def all_within(one: Floats, other: Floats, band: float) -> bool:
    for slot in range(one.size):
        if max(one[slot], other[slot]) >= band * min(one[slot], other[slot]):
            return False
    return True
