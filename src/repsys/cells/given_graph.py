"""A user's graph, read once for all the cells that plant on it."""

import hashlib
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from repsys.model.graphs import Topology
from repsys.model.topologies.given import given
from repsys.reading.options import GraphOptions
from repsys.support.errors import InputError
from repsys.support.validation import rounded


class GraphObject(str):
    """A graph that was given from Python. As text it is its name in the table's column."""

    source: Any  # a networkx graph, a DataFrame, an array or a list of pairs


class GivenGraph(NamedTuple):
    n: int
    degree: float
    topology: Topology
    ids: list[str]  # of the nodes
    digest: str  # of the graph as it was read, so the file's format and name do not matter
    notes: list[str]  # what was read, and any warnings


def given_graph(graph: str, options: GraphOptions) -> GivenGraph:
    """The graph in a file, which is read again once it has changed, or in a `GraphObject`."""
    if isinstance(graph, GraphObject):
        return _read(graph, options, (id(graph),))
    try:
        status = Path(graph).stat()
    except OSError as error:
        raise InputError(f"{graph}: {error.strerror}") from None
    version = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return _read(graph, options, version)


@lru_cache(maxsize=64)
def _read(graph: str, options: GraphOptions, version: tuple[int, ...]) -> GivenGraph:
    from repsys.reading.graphs import read_graph

    read = read_graph(graph.source if isinstance(graph, GraphObject) else graph, options)
    digest = hashlib.sha256(read.pairs.astype("<u4").tobytes()).hexdigest()[:32]
    notes = [f"{graph}: {read.summary}", *(f"warning: {graph}: {it}" for it in read.warnings)]
    degree = rounded(2 * len(read.pairs) / read.n)
    return GivenGraph(read.n, degree, given(read.pairs), read.ids, digest, notes)
