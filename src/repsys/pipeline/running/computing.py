"""Computing a block of cells into the store, and knowing when another node's cells have arrived."""

import json
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from repsys.pipeline.planning.run_folder import RunFolder
from repsys.pipeline.store.keys import key_of, name_of, pieces_of
from repsys.pipeline.store.records import Store
from repsys.pipeline.store.versions import package_versions
from repsys.support import progress
from repsys.support.errors import InputError
from repsys.support.files import write_text


def compile_kernels(run_folder: RunFolder, block: str) -> None:
    """Fill the kernel cache for the code that most of the block's cells run."""
    cells = run_folder.cells(block).values()
    [(code, _)] = Counter(map(pieces_of, cells)).most_common(1)
    with _showing_compilation(run_folder.compiling("compile", block)):
        next(cell for cell in cells if pieces_of(cell) == code).miniature().compute()


def compute(run_folder: RunFolder, block: str) -> None:
    """Compute a block's cells into the store, and then write the block's marker.

    The marker lists the files that hold the cells, with their sizes, for `await_cells`.
    """
    cells, writer = run_folder.cells(block), run_folder.writer(block)
    store = Store(run_folder.results())
    done = store.read(writer)  # by an earlier attempt at this job
    with store.appender(writer) as append:
        for number, (name, cell) in enumerate(cells.items(), 1):
            if key_of(name, cell) in done:
                continue
            began = time.process_time()
            with _showing_compilation(run_folder.compiling("compute", block)):
                results = cell.compute()
            seconds = round(time.process_time() - began, 5)
            if name_of(cell) != name:  # the name depends on the content of the cell's files
                files = ", ".join(map(str, cell.files()))
                raise InputError(f"{files} changed during the run: run again")
            record = {"kind": cell.kind, "parameters": cell.parameters(), "results": results}
            append(
                key_of(name, cell), record | {"seconds": seconds, "versions": package_versions()}
            )
            print(f"{number}/{len(cells)} in {seconds:.2f} s: {cell}", flush=True)
    sizes = {str(path): path.stat().st_size for path in store.files(writer)}
    write_text(run_folder.marker("compute", block), json.dumps(sizes))


@contextmanager
def _showing_compilation(flag: Path) -> Iterator[None]:
    """Keep the file `flag` in existence while kernels are compiled, for the run's progress bar."""
    is_compiling = False

    def watch(_: float | None, activity: str) -> None:
        nonlocal is_compiling
        if is_compiling != (activity == progress.COMPILING):
            is_compiling = not is_compiling
            flag.touch() if is_compiling else flag.unlink(missing_ok=True)

    try:
        with progress.watched_by(watch):
            yield
    finally:
        watch(None, "")


def await_cells(run_folder: RunFolder) -> None:
    """Wait for the cells of all finished blocks.

    On a shared file system, a block's marker can arrive before its cells do.
    """
    deadline = time.monotonic() + run_folder.latency_wait()
    for marker in run_folder.path.glob(run_folder.marker("compute", "*").name):
        for name, size in json.loads(marker.read_bytes() or "{}").items():
            while _visible_size(Path(name)) < size:
                if time.monotonic() > deadline:
                    raise InputError(f"{name} has not arrived: raise --latency-wait, and run again")
                time.sleep(0.2)


def _visible_size(path: Path) -> int:
    """The size of a file as this node sees it, or -1 if it does not see the file."""
    if path not in set(path.parent.iterdir()):  # NFS refreshes what it knows on listing and opening
        return -1
    with path.open("rb") as file:
        return file.seek(0, 2)
