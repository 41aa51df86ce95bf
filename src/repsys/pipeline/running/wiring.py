"""What the rules in workflow/ ask of Python: each job's inputs, arguments and resources.

Receipts decide whether a product is remade, and dates never do. So we force the job of a product
that is due, and mark the inputs of every other as `ancient`.
"""

import functools
import gc
import math
import os
import re
import shutil
import sys
from collections.abc import Callable
from contextlib import ExitStack
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from repsys.pipeline.config.loading import base_file, own_files, read_config_file, to_config
from repsys.pipeline.outputs.dataset_warnings import warnings_at_end
from repsys.pipeline.outputs.products import REPORT, Product, Products
from repsys.pipeline.outputs.publication import Publisher
from repsys.pipeline.planning.blocks import BlockSummary
from repsys.pipeline.planning.plan import Plan
from repsys.pipeline.planning.run_folder import RunFolder
from repsys.pipeline.running import host
from repsys.pipeline.running.schedule import Schedule
from repsys.pipeline.running.snakemake_internals import Snakemake, ancient
from repsys.pipeline.store.locks import locked
from repsys.pipeline.store.records import unique_name
from repsys.provenance.fingerprint import dependencies
from repsys.support import console
from repsys.support.errors import InputError

RUN_NAME = "REPSYS_RUN_NAME"  # set by `repsys run`, so that it knows which folder to watch

Wildcards = Any
Resource = Callable[[Wildcards, int], int]
Function = TypeVar("Function", bound=Callable[..., Any])


class Inputs(NamedTuple):
    """What the job of a product waits for."""

    tables: list[Any]  # those that it is made from; for the report, all other products
    blocks: list[Path]  # the markers of the jobs that compute a table's missing cells
    prepared: list[Path]  # or else the marker of the job that makes the product among others


def _exit_on_error(function: Function) -> Function:
    """End with the message alone, where Snakemake would print a traceback."""

    @functools.wraps(function)
    def guarded(*arguments: Any, **keywords: Any) -> Any:
        try:
            return function(*arguments, **keywords)
        except (InputError, OSError) as error:
            sys.exit(console.refuse(error))

    return cast(Function, guarded)


@_exit_on_error
def config_file(workflow: Any) -> str:
    """The file for the `configfile` directive, once it and those of --configfile are checked."""
    host.refuse_windows()
    snakemake = Snakemake(workflow)
    if run_folder := _inherited_run_folder(snakemake):
        return str(run_folder.config_file)
    if snakemake.reads_configfile:
        for path in [base_file(), *snakemake.config_files()]:
            read_config_file(path)
        for path in own_files()[1:] if snakemake.is_main_process else []:
            console.warn(f"{path} is not used, because there is also a {base_file()}")
    return str(base_file())


@_exit_on_error
def wire(config: dict[str, Any], workflow: Any, publish: Publisher) -> "Wiring":
    """The workflow's one Wiring.

    It is kept, because each `use rule` of a module parses the rules again.
    """
    wirings, snakemake = vars(workflow).setdefault("_repsys", {}), Snakemake(workflow)
    if snakemake.module not in wirings:
        wirings[snakemake.module] = Wiring(config, snakemake, publish)
    return wirings[snakemake.module]


def _folder_variable(snakemake: Snakemake) -> str:
    """The environment variable that tells cluster jobs where the run's folder is.

    The module's name and the path are both written in hexadecimal, which no shell can misread.
    """
    return f"REPSYS_RUN_FOLDER_{snakemake.module.encode().hex()}"


def _inherited_run_folder(snakemake: Snakemake) -> RunFolder | None:
    """Inside a cluster job, the folder of the run that submitted it. Elsewhere None."""
    path = None if snakemake.is_main_process else os.environ.get(_folder_variable(snakemake))
    return RunFolder(Path(os.fsdecode(bytes.fromhex(path)))) if path else None


def job(task: str, arguments: str) -> str:
    """The shell command of a task in jobs.py. The job sends its errors to the log by itself."""
    return f"{{params.runner:q}} {task} {arguments} > {{log:q}}"


def memory(megabytes: Callable[[Wildcards], float]) -> Resource:
    """A request in MB, doubled on each retry."""
    return lambda wildcards, attempt: math.ceil(megabytes(wildcards)) * 2 ** (attempt - 1)


def runtime(seconds: Callable[[Wildcards], float]) -> Resource:
    """A request in minutes, with room for a slow node and a cold cache, doubled on each retry."""
    return lambda wildcards, attempt: math.ceil(5 + seconds(wildcards) / 15) * 2 ** (attempt - 1)


class Wiring:
    """Answers the rules' questions about one config, and sets up its run when first asked."""

    def __init__(self, config: dict[str, Any], snakemake: Snakemake, publish: Publisher) -> None:
        self.snakemake = snakemake
        inherited = _inherited_run_folder(snakemake)
        self.is_job = inherited is not None  # on a cluster each job parses the rules again
        if inherited:
            self.plan = Plan(inherited.config())
        else:
            self.plan = Plan(to_config(config, snakemake.overrides()))
            self.plan.check()
            gc.freeze()  # or every collection would walk all the cells again
            host.respect_cpu_quota(snakemake)
        self.results_folder = self.plan.results_folder
        name = inherited.path.name if inherited else os.environ.pop(RUN_NAME, None)
        self.run_folder = RunFolder(self.results_folder.runs() / (name or unique_name()))
        self.products = Products(self.plan, publish)
        self._wants_everything = False
        self._written: set[str] = set()
        self._inputs: dict[Product, Inputs] = {}
        self._ending = ExitStack()  # closed when Snakemake ends

    def everything(self, _: Wildcards) -> list[Path]:
        """The files of all products. Snakemake's own report does without ours."""
        self._wants_everything = True
        products = (
            self.products.sources(REPORT) if self.snakemake.is_reporting() else self.products.all()
        )
        return [path for product in products for path in self.products.outputs(product)]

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
    def inputs(self, rule: str, name: str) -> Inputs:
        """The inputs of a product's job. Asking also tells Snakemake whether to run that job."""
        product = Product(rule, name)
        self._wants_everything |= product == REPORT
        tables = [self.products.outputs(table)[0] for table in self.products.sources(product)]
        if self.is_job:
            return Inputs(tables, [], [])
        if self.snakemake.is_reporting():
            self._check_fresh(product)
            return Inputs(tables, [], [])
        if product not in self._inputs:
            self._inputs[product] = self._plan_job(product, tables)
            self._tell_about(product)
        return self._inputs[product]

    def _plan_job(self, product: Product, tables: list[Path]) -> Inputs:
        schedule, outputs = self._schedule, self.products.outputs(product)
        if not schedule.is_due(product):
            self.snakemake.keep(outputs)
            return Inputs([ancient(table.as_posix()) for table in tables], [], [])
        self.snakemake.force(outputs, tables)
        if batch := schedule.batch_of(product):
            return Inputs(tables, [], [self.run_folder.marker("prepare", batch)])
        blocks = schedule.blocks_of(product.name) if product.rule == "table" else []
        return Inputs(tables, self._write_blocks(blocks), [])

    @_exit_on_error
    def batch_blocks(self, wildcards: Wildcards) -> list[Path]:
        """The markers of all blocks, if the batch is that of the tables."""
        is_of_tables = self._schedule.batches[wildcards.batch][0].rule == "table"
        return self._write_blocks(list(self._schedule.blocks)) if is_of_tables else []

    def batch_tables(self, wildcards: Wildcards) -> list[Path]:
        """The tables that the batch's figures are drawn from."""
        batch = self._schedule.batches[wildcards.batch]
        tables = {table for product in batch for table in self.products.sources(product)}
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

    @_exit_on_error
    def kernels(self, wildcards: Wildcards) -> list[Path]:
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
            for table in self.products.sources(Product(rule, name))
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
        host.warn_of_old_profile(snakemake)
        if snakemake.executes():
            self._begin()
        return Schedule(
            self.products,
            snakemake.resources(),
            lambda product: snakemake.forces(product.rule, self.products.outputs(product)),
            together=self._wants_everything and snakemake.runs_to_the_end(),
        )

    def _begin(self) -> None:
        """Take the results folder, and write down what the jobs need, until Snakemake ends."""
        snakemake, folder = self.snakemake, self.run_folder.path.absolute()
        snakemake.at_exit(self._ending.close)
        self._ending.enter_context(locked(self.results_folder, "outputs"))
        self._ending.enter_context(locked(self.results_folder, "store", shared=True))
        shutil.rmtree(self.results_folder.runs(), ignore_errors=True)  # of runs that were killed
        if snakemake.waits_for_jobs():
            self._ending.callback(shutil.rmtree, folder, ignore_errors=True)
        on_cluster = snakemake.resources().on_cluster
        self.run_folder.write(self.plan.config, snakemake.latency_wait() if on_cluster else 0)
        if on_cluster:
            value = os.fsencode(folder).hex()
            snakemake.pass_to_cluster_jobs(_folder_variable(snakemake), value, folder)
            snakemake.watch_cluster_jobs()

    def _tell_about(self, product: Product) -> None:
        """Print a study's notes now, and a dataset's warnings at the end, when it has them."""
        if product.rule == "table":
            for note in self.plan.notes(product.name):
                console.note(note)
        elif product.rule == "dataset" and self.snakemake.executes():
            self._ending.enter_context(warnings_at_end(self.products, product))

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
