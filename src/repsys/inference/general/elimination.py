"""An order in which to sum out a graph's nodes: always one with the fewest neighbours left.

A node's *separator* is its neighbours when its turn comes. They all become each other's
neighbours, and the first of them to go is the node's parent.
"""

from typing import NamedTuple

import numpy as np

from repsys.compiled.jit import bare_kernel, kernel
from repsys.inference.general.graph import Graph
from repsys.support.arrays import Integers


class Elimination(NamedTuple):
    width: int  # of the largest separator
    order: Integers
    members: Integers  # node i's separator is members[starts[i]:][:sizes[i]], in `order`
    starts: Integers
    sizes: Integers
    first_child: Integers  # −1 for none
    next_sibling: Integers


@kernel
def eliminate(graph: Graph, max_width: int) -> Elimination:
    """Gives up, with a width beyond `max_width`, once no node is narrow enough."""
    n = graph.entities.size
    starts, sizes, room = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    members, used = np.empty(2 * graph.kinds.size, np.int64), 0
    leaders = np.zeros(2 * n, np.int64)  # a tournament whose winner has the fewest neighbours
    for node in range(n):
        starts[node] = used
        sizes[node] = room[node] = graph.degrees[node]
        for k in range(sizes[node]):
            members[used], used = graph.neighbours[graph.rows[k] + node], used + 1
        _enter(leaders, node, sizes[node])

    order, seen = np.empty(n, np.int64), np.full(n, -1)
    first_child, next_sibling = np.full(n, -1), np.full(n, -1)
    width = visit = 0
    for turn in range(n):
        order[turn] = node = leaders[1] % n
        width = max(width, sizes[node])
        if width > max_width:  # No result depends on this, as the caller gives up too.
            return Elimination(width, order, members, starts, sizes, first_child, next_sibling)
        _enter(leaders, node, n)
        for place in range(starts[node], starts[node] + sizes[node]):
            other, visit = members[place], visit + 1
            old = start = starts[other]
            if sizes[other] + sizes[node] - 2 > room[other]:  # move its list to where it can grow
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
            _enter(leaders, other, sizes[other])

    turns = seen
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
def _enter(leaders: Integers, node: int, neighbours: int) -> None:
    n = leaders.size // 2
    place = n + node
    leaders[place] = neighbours * n + node
    while place > 1:
        place //= 2
        leaders[place] = min(leaders[2 * place], leaders[2 * place + 1])


@kernel
def _enlarged(values: Integers, size: int) -> Integers:
    larger = np.empty(size, np.int64)
    for place, value in enumerate(values):
        larger[place] = value
    return larger
