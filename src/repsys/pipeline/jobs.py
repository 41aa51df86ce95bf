"""What each Snakemake job runs: `python -m repsys.pipeline.jobs CONFIG TASK ARGUMENTS…`."""

import gc
import signal
import sys
import time
from pathlib import Path

from repsys.cells import KINDS
from repsys.errors import InputError
from repsys.pipeline.blocks import Block
from repsys.pipeline.config import Config
from repsys.pipeline.plan import Plan
from repsys.pipeline.receipts import write_receipt
from repsys.pipeline.versions import package_versions


def compile_kernels(plan: Plan, kind: str) -> None:
    KINDS[kind](**KINDS[kind].example).compute()


def compute(plan: Plan, run: str, name: str) -> None:
    block = Block.load(plan.layout.block_order(run, name))
    if any(cell.key() != key for key, cell in block.cells.items()):
        raise InputError("the code changed during the run: run again")
    done = plan.store.read(f"{run}-{name}")  # by an earlier attempt at this job
    with plan.store.appender(f"{run}-{name}") as append:
        for number, (key, cell) in enumerate(block.cells.items(), 1):
            if key in done:
                continue
            began = time.process_time()
            results = cell.compute()
            seconds = round(time.process_time() - began, 5)
            record = {"kind": cell.kind, "parameters": cell.parameters(), "results": results}
            append(key, record | {"seconds": seconds, "versions": package_versions()})
            print(f"{number}/{len(block.cells)} in {seconds:.2f} s: {cell}", flush=True)


def table(plan: Plan, name: str, recipe: str) -> None:
    from repsys.pipeline.gather import gather

    gather(plan.config, name, plan.layout.table(name)[0])
    write_receipt(plan.layout, plan.layout.table(name), recipe)


def dataset(plan: Plan, name: str, recipe: str) -> None:
    from repsys.pipeline.datasets import infer_dataset

    infer_dataset(plan.config.dataset(name), *plan.layout.dataset(name))
    write_receipt(plan.layout, plan.layout.dataset(name), recipe)


def figure(plan: Plan, name: str, recipe: str) -> None:
    from repsys.plotting.saving import draw_and_save

    entry, outputs = plan.figures[name], plan.layout.figure(name)
    tables = [plan.layout.table(table)[0] for table in entry.tables]
    draw_and_save(entry.module, entry.function, tables, outputs)
    write_receipt(plan.layout, outputs, recipe)


def claims(plan: Plan, recipe: str) -> None:
    from repsys.paper.claims.scorecard import write_scorecard

    tables = {name: plan.layout.table(name)[0] for name in plan.claim_tables}
    write_scorecard(tables, *plan.layout.claims())
    write_receipt(plan.layout, plan.layout.claims(), recipe)


def main(config: str, task: str, *arguments: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # every write is safe to interrupt
    try:
        globals()[task](Plan(Config.model_validate_json(Path(config).read_bytes())), *arguments)
    except (InputError, OSError) as error:
        sys.exit(f"repsys: error: {error}")


if __name__ == "__main__":
    # A job is short and makes little garbage, so collecting it is a good part of its start and end.
    gc.set_threshold(200_000)
    main(*sys.argv[1:])
    gc.freeze()
