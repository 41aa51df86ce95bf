"""Numbering ids as they arrive, so that each one's text is kept only once."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Numbers = NDArray[np.int32]
_BACKLOG = 1 << 21  # ids


class Numbering:
    """Collects arrays of ids, and replaces each id by its position among the sorted ids."""

    def __init__(self) -> None:
        self._known = pa.array([], pa.string())
        self._waiting: list[pa.Array] = []
        self._backlog = 0
        self._numbers: list[Numbers] = []

    def add(self, ids: pa.Array) -> None:
        if len(ids):
            self._waiting.append(ids)
            self._backlog += len(ids)
        # Each round of numbering hashes all known ids again. Waiting until the backlog is several
        # times as long as they are keeps the total time linear.
        if self._backlog > max(_BACKLOG, 3 * len(self._known)):
            self._number_backlog()

    def finish(self) -> tuple[pa.Array, list[Numbers]]:
        """The distinct ids in order, and for each array that was added its positions in them."""
        self._number_backlog()
        ids, numbers = self._known, self._numbers
        self._known, self._numbers = pa.array([], pa.string()), []
        keys = {"id": ids}
        if pc.all(pc.ascii_is_decimal(ids)).as_py():  # so that 2 comes before 10
            keys = {"length": pc.binary_length(ids)} | keys
        order = pc.sort_indices(pa.table(keys), [(key, "ascending") for key in keys]).to_numpy()
        rank = np.empty(len(ids), np.int32)
        rank[order] = np.arange(len(ids))
        return ids.take(order), [rank[block] for block in numbers]

    def _number_backlog(self) -> None:
        if not self._waiting:
            return
        # Arrow numbers by first appearance, so the known ids keep their numbers.
        encoded = pa.chunked_array([self._known, *self._waiting]).dictionary_encode()
        fresh = encoded.chunks[-len(self._waiting) :]
        self._numbers += [chunk.indices.to_numpy().copy() for chunk in fresh]
        self._known, self._waiting, self._backlog = fresh[-1].dictionary, [], 0
