"""The order in which exact inference sums out a graph's nodes, by the minimum-degree heuristic.

The plain algorithm removes a node with the fewest neighbours, joins those neighbours to each other,
and repeats. They are the node's *separator*, and summing the node out takes a table over all their
reputations. The first of them to be removed is the node's parent in the elimination tree. The code
looks different because:

- all lists of neighbours lie in one array, and a list that outgrows its room moves to the end;
- a tournament tree finds the node with the fewest neighbours, in place of a search;
- two lists are merged by marking the nodes already seen, in place of a union of sets.
"""

from typing import NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.inference.general.graph import Graph
from repsys.support.arrays import Integers


class Elimination(NamedTuple):
    """The order, the separators and the elimination tree. The last four arrays are by node."""

    width: int  # the size of the largest separator
    order: Integers  # the nodes, from the first to be removed to the last
    members: Integers  # node i's separator is members[starts[i]:][:sizes[i]], sorted as `order` is
    starts: Integers
    sizes: Integers
    first_child: Integers  # −1 for none
    next_sibling: Integers


@kernel
def eliminate(graph: Graph, max_width: int) -> Elimination:
    """Find the order, or give up once every node that is left has over `max_width` neighbours.

    In that case the result's `width` exceeds `max_width`, and its arrays mean nothing.
    """
    n = graph.entities.size
    starts, sizes, room = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    members, used = np.empty(2 * graph.kinds.size, np.int64), 0
    tournament = np.zeros(2 * n, np.int64)
    for node in range(n):
        starts[node] = used
        sizes[node] = room[node] = graph.degrees[node]
        for k in range(sizes[node]):
            members[used], used = graph.neighbours[graph.rows[k] + node], used + 1
        _set_degree(tournament, node, sizes[node])

    order, seen = np.empty(n, np.int64), np.full(n, -1)
    first_child, next_sibling = np.full(n, -1), np.full(n, -1)
    width = visit = 0
    for turn in range(n):
        order[turn] = node = tournament[1] % n
        width = max(width, sizes[node])
        if width > max_width:  # No result depends on this, as the caller gives up too.
            return Elimination(width, order, members, starts, sizes, first_child, next_sibling)
        _set_degree(tournament, node, n)  # No degree is so high, so it is not chosen again.
        for place in range(starts[node], starts[node] + sizes[node]):
            other, visit = members[place], visit + 1
            old = start = starts[other]
            if sizes[other] + sizes[node] - 2 > room[other]:  # The merged list may not fit.
                room[other] = 2 * (sizes[other] + sizes[node])
                start, used = used, used + room[other]
                if used > members.size:
                    members = _enlarged(members, 2 * used)
            end = start
            seen[other] = seen[node] = visit
            for first, size in ((old, sizes[other]), (starts[node], sizes[node])):
                for k in range(first, first + size):
                    if seen[members[k]] != visit:
                        seen[members[k]], members[end], end = visit, members[k], end + 1
            starts[other], sizes[other] = start, end - start
            _set_degree(tournament, other, sizes[other])

    # Sort each separator by when its members are removed. The first one is the node's parent.
    turns = seen  # reuses the memory
    for turn in range(n):
        turns[order[turn]] = turn
    for node in range(n):
        first = starts[node]
        for place in range(first + 1, first + sizes[node]):  # insertion sort
            while place > first and turns[members[place - 1]] > turns[members[place]]:
                members[place - 1], members[place] = members[place], members[place - 1]
                place -= 1
        if sizes[node] > 0:
            next_sibling[node], first_child[members[first]] = first_child[members[first]], node
    return Elimination(width, order, members, starts, sizes, first_child, next_sibling)


@bare_kernel
def _set_degree(tournament: Integers, node: int, neighbours: int) -> None:
    """Enter a node's number of neighbours in the tournament tree.

    Leaf n + i holds neighbours · n + i, and entry k the smaller of the entries 2k and 2k + 1. So
    entry 1, modulo n, is the first node with the fewest neighbours.
    """
    n = tournament.size // 2
    place = n + node
    tournament[place] = neighbours * n + node
    while place > 1:
        place //= 2
        tournament[place] = min(tournament[2 * place], tournament[2 * place + 1])


@kernel
def _enlarged(values: Integers, size: int) -> Integers:
    larger = np.empty(size, np.int64)
    for place, value in enumerate(values):
        larger[place] = value
    return larger
