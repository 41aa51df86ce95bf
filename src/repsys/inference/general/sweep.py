"""The steps of one parallel sweep of BP, for any likelihood of the ratings.

With the paper's likelihood, these compute `effective_fields` and `sweep` of the_paper.py (eqs. 13
and 12). Messages are the odds x = exp(2βh) and w = exp(2βu) of `repsys.inference.odds`, in which a
sweep has three steps:

    marginal_odds   odds_i = prior Π_k w_k→i
    cavity_odds     x_i→j = odds_i / w_j→i
    send            w_i→j = (L₀₀ x + L₁₀) / (L₀₁ x + L₁₁)

L_ab is the chance of the edge's ratings if i is of class a and j of class b, where 0 is reliable.
The code looks different because:

- loops run along the rows of `graph`, and not node by node, so that they vectorise;
- each slot has its own copy of L, divided by L₁₁, which saves a look-up in every sweep;
- odds are capped, and a hub's product is partly kept as a logarithm, so that nothing overflows;
- the steps write their results into arrays that the caller provides.
"""

import math
from typing import NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.inference.general.elementary import exp, log
from repsys.inference.general.graph import Graph
from repsys.inference.odds import SATURATED_ODDS
from repsys.support.arrays import Floats

MAX_LOG_ODDS = 345.0  # A node's odds are kept within exp(±345), which is about 10^±150.
_MAX_ODDS = math.exp(MAX_LOG_ODDS)
# Each w lies within 10^±30, so such odds can be multiplied by five of them without overflow.
_SAFE_FACTORS = 5


class Messages(NamedTuple):
    """The messages on one graph. Each array is by slot, as seen from the slot's owner."""

    proposed: Floats  # the new x, before damping
    cavity: Floats  # the x from which `sent` was computed
    sent: Floats  # w, to the neighbour
    received: Floats  # w, from the neighbour
    tables: Floats  # (3, slots): L₀₀, L₁₀ and L₀₁, in units of L₁₁


@kernel
def initial_messages(graph: Graph, likelihoods: Floats) -> Messages:
    """The messages h = u = 0, from which BP starts."""
    slots = graph.kinds.size
    ones = np.ones((7, slots))
    messages = Messages(ones[0], ones[1], ones[2], ones[3], ones[4:])
    set_likelihoods(graph, likelihoods, messages)
    return messages


@kernel
def set_likelihoods(graph: Graph, likelihoods: Floats, messages: Messages) -> None:
    """Fill `messages.tables` from likelihoods[kind, owner's class, neighbour's class]."""
    scaled, tables = np.empty((4, 4)), messages.tables
    for kind in range(4):
        for entry in range(3):
            scaled[kind, entry] = likelihoods[kind, entry & 1, entry >> 1] / likelihoods[kind, 1, 1]
    for slot in range(graph.kinds.size):
        kind = graph.kinds[slot]
        a, b, c = scaled[kind, 0], scaled[kind, 1], scaled[kind, 2]
        tables[0, slot], tables[1, slot], tables[2, slot] = a, b, c


@bare_kernel
def marginal_odds(graph: Graph, sent: Floats, prior: float, received: Floats, odds: Floats) -> None:
    """Eq. 13: fill `received` by slot, and `odds` by node. All nodes share one prior."""
    for node in range(odds.size):
        odds[node] = prior
    multiply_in(graph, sent, received, odds)


@kernel
def multiply_in(graph: Graph, sent: Floats, received: Floats, odds: Floats) -> None:
    """Copy each sent message into its receiver's slot, and multiply the receiver's odds by it.

    `odds` comes in holding each node's prior. A hub's product could overflow on the way. So every
    few rows, odds that have grown extreme are moved into a sum of logarithms, to be put back at the
    end.
    """
    rows, reverse = graph.rows, graph.reverse
    hubs = np.int64(0)  # the number of nodes with over _SAFE_FACTORS neighbours
    if rows.size > _SAFE_FACTORS + 1:
        hubs = np.int64(rows[_SAFE_FACTORS + 1] - rows[_SAFE_FACTORS])
    log_excess = np.zeros(hubs)
    for k in range(rows.size - 1):
        first, length = np.uint64(rows[k]), np.uint64(rows[k + 1] - rows[k])
        if k > 0 and k % _SAFE_FACTORS == 0:
            for node in range(length):
                if not 1 / _MAX_ODDS < odds[node] < _MAX_ODDS:
                    odds[node], log_excess[node] = 1.0, log_excess[node] + math.log(odds[node])
        for node in range(length):
            received[first + node] = w = sent[reverse[first + node]]
            odds[node] *= w
    for node in range(log_excess.size):
        if log_excess[node] != 0:
            odds[node] = math.exp(log_excess[node] + math.log(odds[node]))
    for node in range(odds.size):
        odds[node] = min(max(odds[node], 1 / _MAX_ODDS), _MAX_ODDS)


@bare_kernel
def cavity_odds(graph: Graph, odds: Floats, received: Floats, without: Floats) -> None:
    """Eq. 12: fill `without`, by slot, with the owner's odds divided by the w received there."""
    rows = graph.rows
    for k in range(rows.size - 1):
        first = np.uint64(rows[k])
        for node in range(np.uint64(rows[k + 1]) - first):
            x = odds[node] / received[first + node]
            without[first + node] = min(max(x, 1 / SATURATED_ODDS), SATURATED_ODDS)


@bare_kernel
def send(messages: Messages, damping: float, band: float) -> bool:
    """Damp the proposed x, make it the current one, and compute the w that each slot sends.

    Return whether BP has converged: every proposed x was within a factor `band` of the last one.
    """
    proposed, cavity, sent, _, tables = messages
    settled = all_within(proposed, cavity, band)
    if damping > 0:  # x_new (x_old / x_new)^damping, with `cavity` as scratch space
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
    """Whether each entry of one array differs from the other's by less than the factor `band`."""
    for slot in range(one.size):
        if max(one[slot], other[slot]) >= band * min(one[slot], other[slot]):
            return False
    return True
