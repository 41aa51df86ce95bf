"""Computing a block of cells into the store, and knowing when another node's cells have arrived."""

import json
import time
from collections import Counter
from pathlib import Path

from repsys.pipeline.planning.run_folder import Orders
from repsys.pipeline.store.keys import code_of, key_of, name_of
from repsys.pipeline.store.records import Store
from repsys.pipeline.store.versions import package_versions
from repsys.support.errors import InputError
from repsys.support.files import write_text


def compile_kernels(orders: Orders, block: str) -> None:
    """Fill the kernel cache for the code that most of the block's cells run."""
    cells = orders.cells(block).values()
    [(code, _)] = Counter(map(code_of, cells)).most_common(1)
    next(cell for cell in cells if code_of(cell) == code).miniature().compute()


def compute(orders: Orders, block: str) -> None:
    """The block's marker lists the files that hold its cells, with their sizes."""
    cells, store, writer = orders.cells(block), Store(orders.results()), orders.writer(block)
    done = store.read(writer)  # by an earlier attempt at this job
    with store.appender(writer) as append:
        for number, (name, cell) in enumerate(cells.items(), 1):
            if key_of(name, cell) in done:
                continue
            began = time.process_time()
            results = cell.compute()
            seconds = round(time.process_time() - began, 5)
            if name_of(cell) != name:
                files = ", ".join(map(str, cell.files()))
                raise InputError(f"{files} changed during the run: run again")
            record = {"kind": cell.kind, "parameters": cell.parameters(), "results": results}
            append(
                key_of(name, cell), record | {"seconds": seconds, "versions": package_versions()}
            )
            print(f"{number}/{len(cells)} in {seconds:.2f} s: {cell}", flush=True)
    sizes = {str(path): path.stat().st_size for path in store.files(writer)}
    write_text(orders.marker("compute", block), json.dumps(sizes))


def await_cells(orders: Orders) -> None:
    """On a shared file system a block's marker can arrive before its cells."""
    deadline = time.monotonic() + orders.patience()
    for marker in orders.folder.glob(orders.marker("compute", "*").name):
        for name, size in json.loads(marker.read_bytes() or "{}").items():
            while _visible_size(Path(name)) < size:
                if time.monotonic() > deadline:
                    raise InputError(f"{name} has not arrived: raise --latency-wait, and run again")
                time.sleep(0.2)


def _visible_size(path: Path) -> int:
    if path not in set(path.parent.iterdir()):  # NFS refreshes what it knows on listing and opening
        return -1
    with path.open("rb") as file:
        return file.seek(0, 2)
