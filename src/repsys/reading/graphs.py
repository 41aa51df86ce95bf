"""A user's edge list as a graph to plant ratings on."""

import re
from typing import NamedTuple

import numpy as np

from repsys.reading.entities import take_entities
from repsys.reading.options import GraphOptions, ReadOptions
from repsys.reading.parse import Rows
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
    entities, ends = take_entities(rows)
    n, named = len(entities), np.unique(ends["ratee"])
    if len(named) == 2 and not rows.nodes and set(entities.ids.take(named).to_pylist()) in _LABELS:
        raise InputError("the second column holds only 1 and -1: these are labels, not edges")
    low, high = np.sort([ends["rater"], ends["ratee"]], axis=0)
    edges = np.unique((low.astype(np.int64) * n + high)[low != high])
    if not len(edges):
        raise InputError("every edge is a loop")
    pairs = np.column_stack(np.divmod(edges, n)).astype(np.uint32)

    ids = entities.ids.to_pylist()
    words = [text for text in ids if not text.isdecimal()]
    if 0 < len(words) <= 2 and n > 10 and not rows.nodes:
        rows.warnings.append(
            f"every id is a number but {' and '.join(repr(word[:40]) for word in words)}; "
            "if that comes from a header or a total, remove its line"
        )
    loops = int(np.count_nonzero(low == high))
    summary = _summary(rows, n, len(edges), loops)
    return Graph(n, pairs, ids, summary, rows.warnings)


def _summary(rows: Rows, n: int, edges: int, loops: int) -> str:
    columns = " and ".join(filter(None, rows.columns.values()))
    dropped = {
        "loop": loops,
        "repeated or reversed edge": len(rows) - loops - edges,
        "other line": rows.skipped,
    }
    counts = [_counted(count, what) for what, count in dropped.items() if count]
    return (
        f"Read {n:,} nodes{' on two sides' * rows.bipartite} and {_counted(edges, 'edge')} from "
        f"{rows.format}{f', taking {columns}' * bool(columns)}; "
        f"dropped {', '.join(counts) or 'nothing'}."
    )


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _with_graph_flags(message: str) -> str:
    for pattern, replacement in _GRAPH_FLAGS.items():
        message = re.sub(pattern, replacement, message)
    return message
