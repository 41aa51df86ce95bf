"""What the rules in workflow/ ask of Python: each job's inputs, arguments and resources.

Receipts decide whether a product is remade, and dates never do. So we force the job of a product
that is due, and mark the inputs of every other as `ancient`.
"""

import functools
import gc
import math
import re
import sys
from collections.abc import Callable
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar, cast

from snakemake.io import ancient

from repsys.pipeline.config.loading import base_file, read_config_file, to_config
from repsys.pipeline.outputs.products import Product, Products
from repsys.pipeline.outputs.publication import Publisher
from repsys.pipeline.planning.blocks import BlockSummary
from repsys.pipeline.planning.plan import Plan
from repsys.pipeline.planning.run_folder import RunFolder
from repsys.pipeline.running.schedule import Schedule
from repsys.pipeline.running.snakemake_run import SnakemakeRun
from repsys.provenance.fingerprint import dependencies
from repsys.support.errors import InputError

Wildcards = Any
Resource = Callable[[Wildcards, int], int]
Function = TypeVar("Function", bound=Callable[..., Any])


def _exit_on_error(function: Function) -> Function:
    """End with the message alone, where Snakemake would print a traceback."""

    @functools.wraps(function)
    def guarded(*arguments: Any, **keywords: Any) -> Any:
        try:
            return function(*arguments, **keywords)
        except (InputError, OSError) as error:
            sys.exit(f"repsys: error: {error}")

    return cast(Function, guarded)


@_exit_on_error
def config_file(workflow: Any) -> str:
    """The file for the `configfile` directive, once it and those of --configfile are checked."""
    if run_folder := SnakemakeRun(workflow).inherited_run_folder():
        return str(run_folder.config_file)
    if not workflow.modifier.skip_configfile:
        for path in [base_file(), *workflow.config_settings.configfiles]:
            read_config_file(path)
    return str(base_file())


@_exit_on_error
def wire(config: dict[str, Any], workflow: Any, publish: Publisher) -> "Wiring":
    """The workflow's one Wiring.

    It is kept, because each `use rule` of a module parses the rules again.
    """
    wirings = vars(workflow).setdefault("_repsys", {})
    if workflow.modifier.namespace not in wirings:
        wirings[workflow.modifier.namespace] = Wiring(config, SnakemakeRun(workflow), publish)
    return wirings[workflow.modifier.namespace]


def job(task: str, arguments: str) -> str:
    """The shell command of a task in repsys.pipeline.running.jobs."""
    return f"{{params.runner:q}} {task} {arguments} > {{log:q}} 2>&1"


def memory(megabytes: Callable[[Wildcards], float]) -> Resource:
    """A request in MB, doubled on each retry."""
    return lambda wildcards, attempt: math.ceil(megabytes(wildcards)) * 2 ** (attempt - 1)


def runtime(seconds: Callable[[Wildcards], float]) -> Resource:
    """A request in minutes, with room for a slow node and a cold cache, doubled on each retry."""
    return lambda wildcards, attempt: math.ceil(5 + seconds(wildcards) / 15) * 2 ** (attempt - 1)


class Wiring:
    def __init__(self, config: dict[str, Any], snakemake: SnakemakeRun, publish: Publisher) -> None:
        self.snakemake = snakemake
        inherited = snakemake.inherited_run_folder()
        self.is_job = inherited is not None  # on a cluster each job parses the rules again
        if inherited:
            self.plan = Plan(inherited.config())
        else:
            self.plan = Plan(to_config(config, snakemake.overrides()))
            self.plan.check()
            gc.freeze()  # or every collection would walk all the cells again
        self.results_folder = self.plan.results_folder
        self.run_folder = RunFolder(
            self.results_folder.runs()
            / (inherited.path.name if inherited else snakemake.run_name())
        )
        self.products = Products(self.plan, publish)
        self._wants_everything = False
        self._written: set[str] = set()

    def everything(self, _: Wildcards) -> list[Path]:
        """The files of all products."""
        self._wants_everything = True
        return [path for product in self.products.all() for path in self.products.outputs(product)]

    def names(self, rule: str) -> str:
        """A pattern for the names of the rule's products."""
        names = [product.name for product in self.products.all() if product.rule == rule]
        return "|".join(map(re.escape, names)) or "(?!)"

    def runner(self, _: Wildcards, output: Any) -> list[str]:
        """The start of a job's command, which names the run's folder and so changes every run.

        Snakemake does not track a parameter whose function takes `output`, so this causes no rerun.
        """
        return self.run_folder.command()

    def caption(self, wildcards: Wildcards, output: Any) -> str:
        """A figure's caption, escaped so that reStructuredText finds no markup in it."""
        receipt = self.products.receipt(Product("figure", wildcards.name))
        return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", receipt.caption if receipt else "")

    @_exit_on_error
    def inputs(self, rule: str, name: str) -> list[Path]:
        product = Product(rule, name)
        tables = [self.products.outputs(table)[0] for table in self.products.tables(product)]
        if self.is_job:
            return tables
        if self.snakemake.is_reporting():
            self._check_fresh(product)
            return tables
        schedule = self._schedule
        if not schedule.is_due(product):
            return [ancient(str(table)) for table in tables]
        self.snakemake.force(self.products.outputs(product), tables)
        if batch := schedule.batch_of(product):
            return [*tables, self.run_folder.marker("prepare", batch)]
        return [*tables, *self._write_blocks(schedule.blocks_of(name) if rule == "table" else [])]

    @_exit_on_error
    def batch_inputs(self, wildcards: Wildcards) -> list[Path]:
        batch = self._schedule.batches[wildcards.batch]
        if batch[0].rule == "table":
            return self._write_blocks(list(self._schedule.blocks))
        tables = {table for product in batch for table in self.products.tables(product)}
        return sorted(self.products.outputs(table)[0] for table in tables)

    def batch_items(self, wildcards: Wildcards) -> list[str]:
        return [":".join(product) for product in self._schedule.batches[wildcards.batch]]

    def batch_rows(self, wildcards: Wildcards) -> int:
        return max(self.rows(*product) for product in self._schedule.batches[wildcards.batch])

    def summary(self, wildcards: Wildcards) -> BlockSummary:
        if self.is_job:
            return self.run_folder.summary(wildcards.block)
        return self._schedule.blocks[wildcards.block].summary

    def longest_first(self) -> Callable[[Wildcards], int] | int:
        """The priority of a block. Before 9.17, Snakemake allowed only one for each rule."""
        if tuple(map(int, version("snakemake").split(".")[:2])) < (9, 17):
            return 0
        return lambda wildcards: round(self.summary(wildcards).seconds)

    def block_inputs(self, wildcards: Wildcards) -> list[Path]:
        """The marker of the job that compiles the block's kernels, if other blocks share them."""
        summary = self.summary(wildcards)
        if self.is_job or not summary.shares_kernels:
            return []
        blocks = self._schedule.blocks
        first = next(
            name for name, block in blocks.items() if block.summary.main_piece == summary.main_piece
        )
        module = next(iter(blocks[first].cells.values())).code()[summary.main_piece]
        if "repsys.compiled.jit" not in dependencies(module):
            return []
        self._write_blocks([first])
        return [self.run_folder.marker("compile", first)]

    def block_message(self, wildcards: Wildcards) -> str:
        summary = self.summary(wildcards)
        return f"{summary.size} cells of {summary.main_piece}, about {summary.seconds:.0f} s"

    def rows(self, rule: str, name: str) -> int:
        """How many rows a job reads; for a dataset, a generous guess from its size."""
        if rule == "table":
            return len(self.plan.cells)
        if rule == "dataset":
            path = self.plan.config.dataset(name).path
            files = path.rglob("*") if path.is_dir() else [path]
            is_plain = path.suffix in (".csv", ".tsv", ".txt", ".mtx")
            return sum(file.stat().st_size for file in files) // (10 if is_plain else 3)
        return sum(
            len(self.plan.rows(table.name)) if table.rule == "table" else self.rows(*table)
            for table in self.products.tables(Product(rule, name))
        )

    @cached_property
    def _schedule(self) -> Schedule:
        """The run's jobs. The first use also locks the results, and writes the run's folder.

        That happens when Snakemake builds its graph, because it runs no `onstart` hook for a
        module.
        """
        snakemake = self.snakemake
        if snakemake.forces("compute"):
            self.plan.config = self.plan.config.model_copy(update={"recompute": ["all"]})
        if snakemake.executes():
            snakemake.begin(self.plan, self.run_folder)
        return Schedule(
            self.products,
            snakemake.resources(),
            lambda product: snakemake.forces(product.rule, self.products.outputs(product)),
            together=self._wants_everything and snakemake.runs_to_the_end(),
        )

    def _write_blocks(self, blocks: list[str]) -> list[Path]:
        """Write these blocks to the run's folder, and return their markers."""
        for name in blocks:
            if self.snakemake.executes() and name not in self._written:
                self.run_folder.write_block(name, self._schedule.blocks[name])
                self._written.add(name)
        return [self.run_folder.marker("compute", name) for name in blocks]

    def _check_fresh(self, product: Product) -> None:
        if not self._as_they_are_now.is_fresh(product):
            path = self.products.outputs(product)[0]
            state = "was not made from this config and code" if path.exists() else "is missing"
            raise InputError(
                f"no report, because {path} {state}. Give --report the --config and --configfile "
                "of the run, or first bring the results up to date: `repsys run`, or `snakemake "
                "--cores all`, with the same flags as here"
            )

    @cached_property
    def _as_they_are_now(self) -> Products:
        """The products, read afresh: a report may follow a run in the same process."""
        return Products(Plan(self.plan.config), lambda *_: self.products.publication)
