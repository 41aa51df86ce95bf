"""How far a run's blocks have come, read from its folder and the store."""

from contextlib import suppress

from repsys.pipeline.planning.blocks import Label
from repsys.pipeline.planning.run_folder import Orders
from repsys.pipeline.store.records import Store


class Gauge:
    def __init__(self, orders: Orders, store: Store) -> None:
        self.orders, self.store = orders, store
        self._labels: dict[str, Label] = {}
        self._stored: dict[str, int] = {}

    def seconds(self) -> tuple[float, float]:
        """The estimated CPU time of the cells that are done, and of all."""
        with suppress(FileNotFoundError):  # the folder goes when the run ends
            for block in set(self.orders.blocks()) - self._labels.keys():
                self._labels[block] = self.orders.label(block)
        counts: dict[str, int] = {}
        for path in self.store.files(self.orders.writer("*")):
            block = path.stem.rpartition("-")[2]
            if block in self._labels and self._stored.get(block, 0) < self._labels[block].size:
                counts[block] = counts.get(block, 0) + path.read_bytes().count(b"\n")
        self._stored |= counts
        labels = self._labels.items()
        done = sum(it.seconds * self._stored.get(block, 0) / it.size for block, it in labels)
        return done, sum(it.seconds for _, it in labels)
