"""A user's edge list as a graph to plant ratings on."""

import os

import numpy as np

from repsys.reading.entities import number_entities
from repsys.reading.options import ReadOptions
from repsys.reading.sources import blaming, read_rows
from repsys.support.arrays import Indices
from repsys.support.errors import InputError

_LABELS = ({"1", "-1"}, {"+1", "-1"})


def read_graph(path: str | os.PathLike[str]) -> tuple[int, Indices]:
    """The number of nodes and the edges, of shape (edges, 2), of a simple undirected graph.

    Directions, ratings, loops and repeats are dropped. Nodes are numbered in the order of their
    ids and edges are sorted, so the order of the rows does not matter.
    """
    with blaming(path, "graph"):
        rows = read_rows(path, {"rater": None, "ratee": None}, ReadOptions())
        entities, ends = number_entities(*rows.take(), bipartite=rows.bipartite)
        n, named = len(entities), np.unique(ends["ratee"])
        if len(named) == 2 and set(entities.ids.take(named).to_pylist()) in _LABELS:
            raise InputError("the second column holds only 1 and -1: these are labels, not edges")
        low, high = np.sort([ends["rater"], ends["ratee"]], axis=0)
        edges = np.unique((low.astype(np.int64) * n + high)[low != high])
        if not len(edges):
            raise InputError("every edge is a loop")
    return n, np.column_stack(np.divmod(edges, n)).astype(np.uint32)
