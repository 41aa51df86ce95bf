"""What the Snakefile asks of the plan: each job's inputs and resources.

Snakemake reruns a job whose input is newer than its output. So an output whose receipt does not
match gets a just-written file as an extra input. Neither other timestamps nor Snakemake's own
records then decide anything that matters.
"""

import math
import os
import shutil
import sys
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import repsys
from repsys.errors import InputError
from repsys.files import write_text
from repsys.fingerprint import dependencies, digest
from repsys.pipeline.blocks import Block, block_seconds, split
from repsys.pipeline.config import Config, read_yaml
from repsys.pipeline.plan import Plan
from repsys.pipeline.receipts import is_fresh
from repsys.pipeline.store import unique_name
from repsys.validation import validate

Wildcards = Any
Resource = Callable[[Wildcards, int], int]


def check_yaml(*paths: str | Path) -> None:
    """Stop with the line of a mistake, which Snakemake's own message lacks."""
    try:
        for path in paths:
            read_yaml(path)
    except (InputError, OSError) as error:
        sys.exit(f"Error in the config: {error}")


def memory(megabytes: Callable[[Wildcards], float]) -> Resource:
    """A request in MB, doubled on each retry."""
    return lambda wildcards, attempt: math.ceil(megabytes(wildcards)) * 2 ** (attempt - 1)


def runtime(seconds: Callable[[Wildcards], float]) -> Resource:
    """A request in minutes, with room for a slow node and a cold cache, doubled on each retry."""
    return lambda wildcards, attempt: math.ceil(5 + seconds(wildcards) / 15) * 2 ** (attempt - 1)


class Wiring:
    def __init__(self, config: dict[str, Any], workflow: Any) -> None:
        self.workflow = workflow
        check_yaml(*workflow.configfiles)
        try:
            self.plan = Plan(validate(Config, config))
            if workflow.is_main_process:
                self.plan.check()
        except InputError as error:
            sys.exit(f"Error in the config: {error}")
        self.layout = self.plan.layout
        self.run = unique_name()
        # A cluster job parses the Snakefile again, and must arrive at the same snapshot's name.
        self._snapshot = self.plan.config.model_dump_json(exclude={"recompute"})
        self.config_file = self.layout.config(digest(self._snapshot))
        # Jobs must run the very source whose fingerprints the plan holds.
        search_path = [str(Path(repsys.__file__).parents[1]), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, search_path))

    def runner(self, _: Wildcards) -> list[str]:
        return [sys.executable, "-P", "-m", "repsys.pipeline.jobs", str(self.config_file)]

    def start(self) -> None:
        """Write down what the jobs need, so that none of them has to plan."""
        write_text(self.config_file, self._snapshot)
        for name, block in self._blocks.items():
            block.save(self.layout.block_order(self.run, name))

    def finish(self) -> None:
        shutil.rmtree(self.layout.run(self.run), ignore_errors=True)

    def everything(self, _: Wildcards) -> list[Path]:
        outputs = [self.layout.table(name) for name in self.plan.config.studies]
        outputs += [self.layout.dataset(name) for name in self.plan.config.datasets]
        outputs += [self.layout.figure(name) for name in self.plan.figures]
        outputs += [self.layout.claims()] if self.plan.claim_tables else []
        return [path for paths in outputs for path in paths]

    def block(self, wildcards: Wildcards) -> Block:
        if wildcards.run == self.run:
            return self._blocks[wildcards.block]
        return Block.load(self.layout.block_order(wildcards.run, wildcards.block))

    def block_inputs(self, wildcards: Wildcards) -> list[Path]:
        cell = self.block(wildcards).first
        has_kernels = "repsys.jit" in dependencies(cell.engine()[0])
        return [self.layout.compiled(wildcards.run, cell.kind)] if has_kernels else []

    def block_message(self, wildcards: Wildcards) -> str:
        block = self.block(wildcards)
        return f"{len(block.cells)} cells of {block.studies[0]}, about {block.seconds():.0f} s"

    def table_inputs(self, wildcards: Wildcards) -> list[Path]:
        name = wildcards.study
        blocks = [number for number, block in self._blocks.items() if name in block.studies]
        if blocks:
            return [self._changed, *(self.layout.block_done(self.run, block) for block in blocks)]
        return self._unless_fresh(self.layout.table(name), self.plan.table_recipe(name))

    def dataset_inputs(self, wildcards: Wildcards) -> list[Path]:
        recipe = self.plan.table_recipe(f"dataset_{wildcards.dataset}")
        return self._unless_fresh(self.layout.dataset(wildcards.dataset), recipe)

    def figure_inputs(self, wildcards: Wildcards) -> list[Path]:
        name = wildcards.figure
        tables = [self.layout.table(table)[0] for table in self.plan.figures[name].tables]
        return tables + self._unless_fresh(self.layout.figure(name), self.plan.figure_recipe(name))

    def claims_inputs(self, _: Wildcards) -> list[Path]:
        tables = [self.layout.table(name)[0] for name in self.plan.claim_tables]
        return tables + self._unless_fresh(self.layout.claims(), self.plan.claims_recipe())

    def rows(self, *tables: str) -> int:
        """How many rows the tables have; for a dataset, a generous guess from its size."""
        count = 0
        for name in tables:
            if name in self.plan.config.studies:
                count += len(self.plan.rows[name])
            else:
                path = self.plan.config.dataset(name.removeprefix("dataset_")).path
                count += path.stat().st_size // (3 if path.suffix in (".gz", ".parquet") else 10)
        return count

    def figure_rows(self, wildcards: Wildcards) -> int:
        return self.rows(*self.plan.figures[wildcards.figure].tables)

    def _unless_fresh(self, outputs: list[Path], recipe: str) -> list[Path]:
        return [] if is_fresh(self.layout, outputs, recipe) else [self._changed]

    @cached_property
    def _changed(self) -> Path:
        path = Path(".snakemake") / "repsys" / "changed"
        if self.workflow.is_main_process:
            write_text(path, self.run)  # Snakemake would overlook a new date on old content
        return path

    @cached_property
    def _blocks(self) -> dict[str, Block]:
        config, forced = self.plan.config, self.workflow.dag_settings.forceall
        missing = self.plan.cells if forced else self.plan.missing
        resources = self.workflow.resource_settings
        on_cluster = self.workflow.non_local_exec
        workers = (resources.nodes if on_cluster else resources.cores) or 1
        total = sum(cell.seconds() for cell in missing.values())
        seconds = config.block_seconds or block_seconds(total, workers, on_cluster)
        blocks = split(missing, self.plan.users, seconds, config.block_cells)
        return {str(number): block for number, block in enumerate(blocks, 1)}
