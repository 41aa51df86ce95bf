"""A user's edge list as a graph to plant ratings on."""

import re
from typing import NamedTuple

import numpy as np

from repsys.reading.entities import doubts_about, number_entities
from repsys.reading.options import GraphOptions, ReadOptions
from repsys.reading.sources import Source, blaming, read_rows
from repsys.support.arrays import Indices
from repsys.support.errors import InputError

_LABELS = ({"1", "-1"}, {"+1", "-1"})
# The reader's messages advise the flags of `infer`. These replacements make them fit a graph.
_GRAPH_FLAGS = {
    r"--rate[re]((,| and) --ratee)?": "--graph-columns",
    r"--(?=skip-lines|delimiter|encoding|sheet|bipartite)": "--graph-",
    r"; --max-\w+ raises the limit": "",
}


class Graph(NamedTuple):
    """A simple undirected graph, and how it was read."""

    n: int
    pairs: Indices  # of shape (edges, 2): sorted, with the lower node first
    ids: list[str]  # of each node; in a bipartite graph, an id may occur once on each side
    summary: str  # one sentence
    warnings: list[str]


def read_graph(source: Source, options: GraphOptions = GraphOptions()) -> Graph:  # noqa: B008
    """Read a file, a networkx graph, a table or a list of pairs.

    Directions, ratings, loops and repeats are dropped. Nodes are numbered in the order of their
    ids and edges are sorted, so the order of the rows does not matter.
    """
    with blaming(source, "graph"):
        try:
            graph = _read(source, options.as_read_options())
        except InputError as error:
            raise InputError(_with_graph_flags(str(error))) from None
    return graph._replace(warnings=list(map(_with_graph_flags, graph.warnings)))


def _read(source: Source, options: ReadOptions) -> Graph:
    rows = read_rows(source, {"rater": options.rater, "ratee": options.ratee}, options)
    ids, ends = rows.take()
    warnings = rows.warnings + doubts_about(ids)
    bipartite = rows.bipartite if options.bipartite is None else options.bipartite
    entities, ends = number_entities(ids, ends, bipartite=bipartite)
    n, named = len(entities), np.unique(ends["ratee"])
    if len(named) == 2 and set(entities.ids.take(named).to_pylist()) in _LABELS:
        raise InputError("the second column holds only 1 and -1: these are labels, not edges")
    low, high = np.sort([ends["rater"], ends["ratee"]], axis=0)
    edges = np.unique((low.astype(np.int64) * n + high)[low != high])
    if not len(edges):
        raise InputError("every edge is a loop")
    loops = np.count_nonzero(low == high)
    summary = (
        f"Read {n:,} nodes and {len(edges):,} edges from {' and '.join(rows.columns.values())}; "
        f"dropped {loops:,} loops and {len(low) - loops - len(edges):,} repeats."
    )
    pairs = np.column_stack(np.divmod(edges, n)).astype(np.uint32)
    return Graph(n, pairs, entities.ids.to_pylist(), summary, warnings)


def _with_graph_flags(message: str) -> str:
    for pattern, replacement in _GRAPH_FLAGS.items():
        message = re.sub(pattern, replacement, message)
    return message
