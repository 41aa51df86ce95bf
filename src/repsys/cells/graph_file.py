"""A user's edge list, read once for all the cells that plant on it."""

import hashlib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from repsys.model.graphs import Topology
from repsys.model.topologies.given import given
from repsys.support.errors import InputError


class GraphFile(NamedTuple):
    n: int
    degree: float
    topology: Topology
    digest: str  # of the edge list as read, so the file's format and name do not matter


def graph_file(path: str) -> GraphFile:
    try:
        status = Path(path).stat()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    return _read(path, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(maxsize=64)
def _read(path: str, version: tuple[int, ...]) -> GraphFile:
    from repsys.reading.graphs import read_graph

    n, pairs, *_ = read_graph(path)
    digest = hashlib.sha256(pairs.astype("<u4").tobytes()).hexdigest()[:32]
    return GraphFile(n, float(f"{2 * len(pairs) / n:.14g}"), given(pairs), digest)
