"""All that we read from a running Snakemake, and the little that we change in it."""

import os
import shutil
import time
import traceback
import weakref
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from repsys.pipeline.planning.plan import Plan
from repsys.pipeline.planning.run_folder import RunFolder
from repsys.pipeline.running.schedule import Resources
from repsys.pipeline.running.slurm import notice_lost_jobs
from repsys.pipeline.store.locks import locked
from repsys.pipeline.store.records import unique_name
from repsys.support.errors import InputError

RUN_NAME = "REPSYS_RUN_NAME"  # set by `repsys run`, so that it knows which folder to watch


class SnakemakeRun:
    def __init__(self, workflow: Any) -> None:
        self.workflow, modifier = workflow, workflow.modifier
        if modifier.path_modifier.prefix:
            raise InputError("a repsys module takes no `prefix`: set `results` in its config")
        self._rule_name = modifier.modify_rulename
        self._folder_variable = f"REPSYS_RUN_FOLDER_{(modifier.namespace or '').encode().hex()}"
        self._ending = ExitStack()

    def overrides(self) -> list[str]:
        """The words after --config."""
        return list(self.workflow.config_settings.config_args or [])

    def run_name(self) -> str:
        return os.environ.pop(RUN_NAME, None) or unique_name()

    def inherited_run_folder(self) -> RunFolder | None:
        """Inside a cluster job, the folder of the run that submitted it. Elsewhere None."""
        if self.workflow.is_main_process or self._folder_variable not in os.environ:
            return None
        return RunFolder(Path(os.fsdecode(bytes.fromhex(os.environ[self._folder_variable]))))

    def executes(self) -> bool:
        """False for a dry run, a report, a summary and the like."""
        workflow = self.workflow
        return workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)

    def is_reporting(self) -> bool:
        frames = traceback.walk_stack(None)  # no setting tells
        return any(frame.f_code.co_name == "create_report" for frame, _ in frames)

    def runs_to_the_end(self) -> bool:
        """Whether it is all or nothing: no job is left out, and none goes on after a failure."""
        dag, execution = self.workflow.dag_settings, self.workflow.execution_settings
        partial = dag.until or dag.omit_from or dag.batch or dag.allowed_rules
        return not (partial or (execution and execution.keep_going))

    def resources(self) -> Resources:
        settings, on_cluster = self.workflow.resource_settings, self.workflow.non_local_exec
        workers = settings.nodes if on_cluster else settings.cores
        local = settings.local_cores if on_cluster else settings.cores
        return Resources(workers or 1, local or 1, on_cluster)

    def forces(self, rule: str, outputs: Iterable[Path] = ()) -> bool:
        """Whether the command line forces the rule, or one of these files."""
        dag = self.workflow.dag
        named = {forced.name for forced in dag.forcerules}
        files = set(map(str, outputs))
        return self._rule_name(rule) in named or not dag.forcefiles.isdisjoint(files)

    def force(self, outputs: list[Path], inputs: list[Path]) -> None:
        """Make Snakemake run the job with these outputs, whatever the files' dates."""
        self.workflow.dag.forcefiles.update(map(str, outputs))
        if not self.executes():
            return
        for path in inputs:
            if path.exists() and path.stat().st_mtime > time.time():
                path.touch()  # or Snakemake would take the new outputs for clock skew
        if any("input" in str(trigger).lower() for trigger in self.workflow.rerun_triggers):
            # Under another workflow's settings, this run's markers would count as changed inputs.
            self._ending.callback(self._forget, outputs)

    def begin(self, plan: Plan, run_folder: RunFolder) -> None:
        """Take the results folder, and write down what the jobs need, until Snakemake ends."""
        workflow, results_folder = self.workflow, plan.results_folder
        weakref.finalize(workflow, self._ending.close)
        self._ending.enter_context(locked(results_folder, "outputs"))
        self._ending.enter_context(locked(results_folder, "store", shared=True))
        shutil.rmtree(results_folder.runs(), ignore_errors=True)  # of runs that were killed
        if not workflow.remote_execution_settings.immediate_submit:
            self._ending.callback(shutil.rmtree, run_folder.path.absolute(), ignore_errors=True)
        on_cluster = workflow.non_local_exec
        run_folder.write(plan.config, workflow.execution_settings.latency_wait if on_cluster else 0)
        if on_cluster:
            self._pass_to_cluster_jobs(run_folder)
            notice_lost_jobs(workflow)

    def _pass_to_cluster_jobs(self, run_folder: RunFolder) -> None:
        """Point cluster jobs to the run's folder, and to copies of the config files.

        A cluster job starts Snakemake again, and the user may have edited the originals by then.
        """
        folder, settings = run_folder.path.absolute(), self.workflow.config_settings
        os.environ[self._folder_variable] = os.fsencode(folder).hex()  # no shell can misread it
        self.workflow.register_envvars(self._folder_variable)
        settings.configfiles = [
            shutil.copyfile(path, folder / f"configfile{number}")
            for number, path in enumerate(settings.configfiles)
        ]

    def _forget(self, outputs: list[Path]) -> None:
        from snakemake.io import IOFile

        for path in outputs:
            self.workflow.persistence.cleanup_metadata(IOFile(str(path)))
