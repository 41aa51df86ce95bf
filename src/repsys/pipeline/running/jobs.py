"""What each job does. Every task imports only what it needs, since starting is most of its time."""

import os
import signal
import sys
import traceback
from contextlib import suppress
from typing import TYPE_CHECKING

from repsys.pipeline.config.results_folder import ResultsFolder
from repsys.pipeline.outputs.publication import Publisher
from repsys.pipeline.outputs.receipts import deliver, is_staged
from repsys.pipeline.planning.run_folder import RunFolder
from repsys.support.errors import InputError

if TYPE_CHECKING:
    from repsys.pipeline.outputs.products import Products

OWNER = "REPSYS_OWNER_PID"  # if this variable is set, the job ends when that process does


def run_job(run_folder: RunFolder, publish: Publisher, task: str, *arguments: str) -> None:
    """Do one job's task, which is named after its rule."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # every write is safe to interrupt
    if owner := os.environ.get(OWNER):
        from repsys.support.processes import exit_with

        exit_with(int(owner))
    # Standard output is the job's log, and errors go there too. We keep the caller's standard error
    # for the final message, which the log cannot take if the disk is full.
    caller = os.dup(2)
    os.dup2(1, 2)
    try:
        if task in ("compile", "compute"):
            from repsys.pipeline.running.computing import compile_kernels, compute

            (compute if task == "compute" else compile_kernels)(run_folder, *arguments)
        elif task == "prepare":
            _prepare(run_folder, publish, *arguments)
        else:
            _produce(run_folder, publish, task, *arguments)
    except (InputError, OSError) as error:
        for output in (caller, 2):
            with suppress(OSError):
                os.write(output, f"repsys: error: {error}\n".encode(errors="replace"))
        sys.exit(1)


def _prepare(run_folder: RunFolder, publish: Publisher, *items: str) -> None:
    """Make several products, `rule:name`, in one process. Their own jobs then only deliver them."""
    from repsys.pipeline.outputs.build import make
    from repsys.pipeline.outputs.products import Product

    products = _products(run_folder, publish)
    for product in (Product(*item.split(":")) for item in items):
        try:
            make(products, product, run_folder.staging(*product))
        except Exception:  # its own job will try again, and fail under its own name
            traceback.print_exc()


def _produce(run_folder: RunFolder, publish: Publisher, rule: str, name: str) -> None:
    """Move a product into place. If no `prepare` job has made it, make it first."""
    staging = run_folder.staging(rule, name)
    if not is_staged(staging):
        from repsys.pipeline.outputs.build import make
        from repsys.pipeline.outputs.products import Product

        make(_products(run_folder, publish), Product(rule, name), staging)
    results_folder = ResultsFolder(run_folder.results())
    deliver(staging, results_folder, results_folder.outputs(rule, name))


def _products(run_folder: RunFolder, publish: Publisher) -> "Products":
    from repsys.pipeline.outputs.products import Products
    from repsys.pipeline.planning.plan import Plan
    from repsys.pipeline.running.computing import await_cells

    await_cells(run_folder)
    return Products(Plan(run_folder.config()), publish)
