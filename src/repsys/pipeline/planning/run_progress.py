"""How far a run's blocks have come, read from its folder and the store."""

from contextlib import suppress

from repsys.pipeline.planning.blocks import BlockSummary
from repsys.pipeline.planning.run_folder import RunFolder
from repsys.pipeline.store.records import Store
from repsys.support import progress


class RunProgress:
    """Counts the cells that a run's jobs have stored. It can be asked again and again."""

    def __init__(self, run_folder: RunFolder, store: Store) -> None:
        self.run_folder, self.store = run_folder, store
        self._summaries: dict[str, BlockSummary] = {}  # by writer
        self._stored: dict[str, int] = {}  # by writer

    def report(self) -> bool:
        """Report the progress of the cells, and return True, unless all of them are done."""
        self._count()
        done = total = 0.0  # in estimated CPU time
        for writer, summary in self._summaries.items():
            done += summary.seconds * min(self._stored.get(writer, 0) / summary.size, 1)
            total += summary.seconds
        if done == total:
            return False
        if self.run_folder.is_compiling():
            progress.announce(progress.COMPILING + (f", {done / total:.0%} done" if done else ""))
        else:
            progress.report(done, total, "computing cells")
        return True

    def _count(self) -> None:
        with suppress(FileNotFoundError):  # the folder goes when the run ends
            for block in self.run_folder.blocks():
                if (writer := self.run_folder.writer(block)) not in self._summaries:
                    self._summaries[writer] = self.run_folder.summary(block)
        counts: dict[str, int] = {}
        for path in self.store.files(self.run_folder.writer("*")):
            writer = path.stem.partition(".")[2]
            summary = self._summaries.get(writer)
            if summary and self._stored.get(writer, 0) < summary.size:
                counts[writer] = counts.get(writer, 0) + path.read_bytes().count(b"\n")
        self._stored |= counts
