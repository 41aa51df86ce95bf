"""A study from Python: the pipeline's plan, jobs and store, without Snakemake's files."""

import json
import os
import re
import signal
import subprocess
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from numbers import Integral
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np

from repsys.api.notebook import with_short_view
from repsys.cells.user_input import attach
from repsys.compiled.threads import all_cores
from repsys.pipeline.config.settings import Config
from repsys.pipeline.outputs.study_table import study_table
from repsys.pipeline.outputs.table_files import to_frame
from repsys.pipeline.planning.blocks import split
from repsys.pipeline.planning.plan import Plan
from repsys.pipeline.planning.run_folder import RunFolder
from repsys.pipeline.planning.run_progress import RunProgress
from repsys.pipeline.running.jobs import OWNER
from repsys.pipeline.store.keys import stamp_in
from repsys.pipeline.store.locks import locked
from repsys.pipeline.store.records import Store, unique_name
from repsys.support import progress
from repsys.support.errors import InputError
from repsys.support.files import expanded
from repsys.support.notes import warn
from repsys.support.validation import validate

if TYPE_CHECKING:
    import pandas as pd

Folder = str | os.PathLike[str]


def sweep(
    kind: str, results: Folder | None = None, cores: int | None = None, **parameters: Any
) -> "pd.DataFrame":
    """The table of a study: a row for each combination of the parameters' values.

    kind: simulate, cavity, spectrum, boundary or learn, whose function lists the parameters.
    results: a results folder, whose stored cells are used and added to. By default none is kept.
    cores: how many processes compute at once. By default, one for each core.
    parameters: each a value or any sequence of values.

        table = repsys.sweep("simulate", p=np.linspace(0.5, 1, 26), q=[0.6, 0.7])
    """
    if cores is not None and not (isinstance(cores, Integral) and cores >= 1):
        raise InputError(f"cores: should be a whole number from 1 (got {cores!r})")
    # A graph is a sequence too, so graphs are wrapped before the other sequences become axes.
    study = attach(kind, {"graph": parameters["graph"]}) if "graph" in parameters else {}
    study = attach(kind, {name: _plain(value) for name, value in (parameters | study).items()})
    study["kind"] = kind
    with TemporaryDirectory(prefix="repsys-") as scratch:
        folder = scratch if results is None else os.fspath(results)
        config = validate(Config, {"results": folder, "studies": {"sweep": study}})
        plan = Plan(config)
        try:
            plan.check()
        except InputError as error:
            raise InputError(re.sub(r"^studies\.sweep(\.|: )", "", str(error))) from None
        warn(note for cell in plan.cells.values() for note in cell.notes())
        if plan.missing:
            with locked(plan.results_folder, "store", shared=True), progress.shown(kind):
                _compute(plan, RunFolder(Path(scratch) / unique_name()), int(cores or all_cores()))
            plan = Plan(config)
        return with_short_view(to_frame(study_table(plan, "sweep")))


def stored_cells(results: Folder = "results") -> "pd.DataFrame":
    """Every cell in a results folder, whether or not a study still uses it.

    The columns are `kind`, all parameters and results of the kinds present, `seconds`, `code` (the
    revisions that are not 1, or fingerprints of edited code) and `version` (of repsys).
    """
    import pandas as pd

    store = Store(expanded(Path(results)))
    if not store.folder.is_dir():
        raise InputError(f"there are no stored cells in {os.fspath(results)!r}")
    rows = []
    for key, line in store.read().items():
        record = json.loads(line)
        made = {"seconds": record["seconds"], "code": stamp_in(key)}
        made["version"] = record["versions"]["repsys"]
        rows.append({"kind": record["kind"]} | record["parameters"] | record["results"] | made)
    return pd.DataFrame(rows)


def _plain(value: Any) -> Any:
    """The value in plain Python types, as it would be read from a config."""
    if isinstance(value, np.floating):
        return float(str(value))  # float32's 0.7 is meant as 0.7
    if isinstance(value, np.generic):
        return value.item()
    if getattr(value, "ndim", None) is not None:  # an array, or a column of pandas
        array = np.asarray(value)
        return list(map(_plain, array)) if array.ndim else _plain(array[()])
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return list(map(_plain, value))
    return value


def _compute(plan: Plan, run_folder: RunFolder, cores: int) -> None:
    """Compute the missing cells in worker processes, up to `cores` at a time.

    The workers watch this process, so they also end if it is terminated or killed.
    """
    run_folder.write(plan.config)
    blocks = split(plan.missing, {}, plan.config, cores)
    for name, block in blocks.items():
        run_folder.write_block(name, block)
    waiting, run_progress = list(blocks), RunProgress(run_folder, plan.store)
    environment = os.environ | {OWNER: str(os.getpid())}
    running: dict[Path, tuple[subprocess.Popen[bytes], Future[tuple[bytes, bytes]]]] = {}
    # A thread reads each worker's errors, since a user's function may print more than a pipe holds.
    with ThreadPoolExecutor(cores) as readers:
        try:
            while waiting or running:
                while waiting and len(running) < cores:
                    log = run_folder.path / f"{waiting[0]}.log"
                    with log.open("wb") as file:
                        command = [*run_folder.command(), "compute", waiting.pop(0)]
                        worker = subprocess.Popen(
                            command, env=environment, stdout=file, stderr=subprocess.PIPE
                        )
                    running[log] = worker, readers.submit(worker.communicate)
                time.sleep(0.05)
                run_progress.report()
                for log in [log for log, (_, output) in running.items() if output.done()]:
                    worker, output = running.pop(log)
                    _check(worker, output.result()[1].decode(errors="replace"), log)
        finally:
            for worker, _ in running.values():
                worker.kill()


def _check(worker: "subprocess.Popen[bytes]", message: str, log: Path) -> None:
    """Raise the error that a worker ended with, if any."""
    if worker.returncode == -signal.SIGINT:
        raise KeyboardInterrupt
    if "repsys: error: " in message:
        raise InputError(message.rpartition("repsys: error: ")[2].strip())
    if worker.returncode:
        text = message + log.read_text(encoding="utf-8", errors="replace")
        raise RuntimeError(f"a worker ended with status {worker.returncode}:\n{text[-2000:]}")
