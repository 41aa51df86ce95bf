"""How far a run's blocks have come, read from its folder and the store."""

from contextlib import suppress

from repsys.pipeline.planning.blocks import BlockSummary
from repsys.pipeline.planning.run_folder import RunFolder
from repsys.pipeline.store.records import Store


class RunProgress:
    """Counts the cells that a run's jobs have stored. It can be asked again and again."""

    def __init__(self, run_folder: RunFolder, store: Store) -> None:
        self.run_folder, self.store = run_folder, store
        self._summaries: dict[str, BlockSummary] = {}
        self._stored: dict[str, int] = {}

    def seconds(self) -> tuple[float, float]:
        """The estimated CPU time of the cells that are done, and of all."""
        with suppress(FileNotFoundError):  # the folder goes when the run ends
            for block in set(self.run_folder.blocks()) - self._summaries.keys():
                self._summaries[block] = self.run_folder.summary(block)
        counts: dict[str, int] = {}
        for path in self.store.files(self.run_folder.writer("*")):
            block = path.stem.rpartition("-")[2]
            if (
                block in self._summaries
                and self._stored.get(block, 0) < self._summaries[block].size
            ):
                counts[block] = counts.get(block, 0) + path.read_bytes().count(b"\n")
        self._stored |= counts
        summaries = self._summaries.items()
        done = sum(it.seconds * self._stored.get(block, 0) / it.size for block, it in summaries)
        return done, sum(it.seconds for _, it in summaries)
