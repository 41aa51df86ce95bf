"""Every use of Snakemake's private interfaces, and of its Slurm plugin's.

A test reads this file, and names each import and each `workflow.a.b` that Snakemake no longer has.
So write such attributes out in full, starting from `workflow`.
"""

import argparse
import io
import os
import shutil
import time
import traceback
import weakref
from collections.abc import AsyncIterator, Callable, Iterable
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

from snakemake.cli import parse_args, parse_config
from snakemake.common.configfile import load_configfile
from snakemake.exceptions import WorkflowError
from snakemake.io import ancient as ancient
from snakemake.utils import update_config

from repsys.pipeline.running import slurm
from repsys.pipeline.running.schedule import Resources
from repsys.support.errors import InputError

# With any of these options Snakemake only tells or tidies, and runs no job to its end.
NO_RUN_OPTIONS = (
    "dryrun touch report reporter lint list_rules list_target_rules dag rulegraph filegraph d3dag "
    "summary detailed_summary unlock cleanup_metadata cleanup_shadow delete_all_output archive "
    "delete_temp_output list_changes list_input_changes list_params_changes list_untracked "
    "print_compilation containerize immediate_submit generate_unit_tests deploy_sources "
    "list_conda_envs conda_cleanup_envs conda_create_envs_only container_cleanup_images"
)
_LONGEST_PAUSE = 60  # seconds between polls; Slurm may forget a job two minutes after its end


def parse_arguments(words: list[str]) -> argparse.Namespace:
    """Snakemake's reading of a command line, with the settings of its profiles."""
    complaints = io.StringIO()
    try:
        with redirect_stderr(complaints):
            return parse_args(words)[1]
    except SystemExit:
        cause = " ".join(complaints.getvalue().rpartition("error: ")[2].split())
        if "--executor" in cause or "--cluster-generic" in cause:
            cause += ". Is its plugin installed? repsys has the extras `slurm` and `generic`"
        raise InputError(cause) from None
    except Exception as error:  # Snakemake's parsers of values raise whatever they happen to meet
        # Few of their messages name the flag, so we take it from argparse's stack.
        place = "Snakemake's arguments"
        for frame, _ in traceback.walk_tb(error.__traceback__):
            if frame.f_code.co_name == "take_action":
                place = "/".join(frame.f_locals["action"].option_strings)
        raise InputError(f"{place}: invalid value ({error})") from None


def runs_jobs(parsed: argparse.Namespace) -> bool:
    """False for a dry run, a report, a summary and the like."""
    asks_for_other = any(map(vars(parsed).get, NO_RUN_OPTIONS.split()))
    return not (asks_for_other or parsed.executor in ("dryrun", "touch"))


def merged_config(base: Path, parsed: argparse.Namespace) -> dict[str, Any]:
    """The files of --configfile and then --config are merged, and only then laid over the base."""
    changes: dict[str, Any] = {}
    try:
        for path in parsed.configfile or []:
            update_config(changes, load_configfile(path))
        merged = load_configfile(base)
    except WorkflowError as error:
        raise InputError(str(error)) from None
    try:
        update_config(changes, parse_config(parsed.config or []))
    except ValueError:
        typed = " ".join(parsed.config)
        raise InputError(f"--config takes KEY=VALUE pairs, not {typed!r}") from None
    if changes and parsed.replace_workflow_config:
        merged = {}
    update_config(merged, changes)
    return merged


class Snakemake:
    """What we read from a running Snakemake, and the little that we change in it."""

    def __init__(self, workflow: Any) -> None:
        if workflow.modifier.path_modifier.prefix:
            raise InputError("a repsys module takes no `prefix`: set `results` in its config")
        self.workflow = workflow
        self.module: str = workflow.modifier.namespace or ""  # empty if our rules are included
        self.reads_configfile = not workflow.modifier.skip_configfile
        self.is_main_process: bool = workflow.is_main_process
        self._rule_name = workflow.modifier.modify_rulename
        self._fresh: set[str] = set()

    def overrides(self) -> list[str]:
        """The words after --config."""
        return list(self.workflow.config_settings.config_args or [])

    def config_files(self) -> list[Path]:
        """The files after --configfile."""
        return list(self.workflow.config_settings.configfiles)

    def executes(self) -> bool:
        """False for a dry run, a report, a summary and the like."""
        workflow = self.workflow
        return workflow.executor_plugin is not None and not (workflow.dryrun or workflow.touch)

    def is_reporting(self) -> bool:
        """Whether Snakemake is writing its report. No setting says so, so we look at the stack."""
        return any(
            frame.f_code.co_name == "create_report" for frame, _ in traceback.walk_stack(None)
        )

    def runs_to_the_end(self) -> bool:
        """Whether it is all or nothing: no job is left out, and none goes on after a failure."""
        workflow = self.workflow
        return not (
            workflow.dag_settings.until
            or workflow.dag_settings.omit_from
            or workflow.dag_settings.batch
            or workflow.dag_settings.allowed_rules
            or (workflow.execution_settings and workflow.execution_settings.keep_going)
        )

    def waits_for_jobs(self) -> bool:
        """False under --immediate-submit, where jobs outlive this process."""
        return not self.workflow.remote_execution_settings.immediate_submit

    def latency_wait(self) -> float:
        return self.workflow.execution_settings.latency_wait

    def resources(self) -> Resources:
        workflow = self.workflow
        if workflow.non_local_exec:
            workers = workflow.resource_settings.nodes
            local = workflow.resource_settings.local_cores
        else:
            workers = local = workflow.resource_settings.cores
        return Resources(workers or 1, local or 1, workflow.non_local_exec)

    def limit_cores(self, most: int) -> None:
        workflow = self.workflow
        if (workflow.resource_settings.cores or 0) > most:
            workflow.resource_settings.cores = workflow.global_resources["_cores"] = most

    def rerun_triggers(self) -> set[str]:
        """Their names. Some versions of Snakemake keep them as text, and others as an enum."""
        return {getattr(it, "name", it).lower() for it in self.workflow.rerun_triggers}

    def files_of_rules(self) -> set[Path]:
        """The Snakefiles that define a rule with an output."""
        return {Path(str(rule.snakefile)) for rule in self.workflow.rules if rule.output}

    def forces(self, rule: str, outputs: Iterable[Path] = ()) -> bool:
        """Whether the command line forces the rule, or one of these files."""
        is_named = self._rule_name(rule) in {it.name for it in self.workflow.dag.forcerules}
        return is_named or not self.workflow.dag.forcefiles.isdisjoint(_spelt(outputs))

    def force(self, outputs: list[Path], inputs: list[Path]) -> None:
        """Make Snakemake run the job with these outputs, whatever the files' dates."""
        self.workflow.dag.forcefiles.update(_spelt(outputs))
        for path in inputs if self.executes() else []:
            if path.exists() and path.stat().st_mtime > time.time():
                path.touch()  # or Snakemake would take the new outputs for clock skew

    def keep(self, outputs: list[Path]) -> None:
        """Exempt the job with these outputs, and no other, from Snakemake's rerun triggers.

        Snakemake compares a job with its record of the last run. Our inputs and parameters differ
        from run to run, although the receipt shows that the outputs are up to date.
        """
        workflow = self.workflow

        def exempting(has_changed: Callable[..., Any]) -> Callable[..., Any]:
            return lambda job, *rest, **named: (
                has_changed(job, *rest, **named) if self._fresh.isdisjoint(job.output) else ()
            )

        if not self._fresh:
            workflow.persistence.code_changed = exempting(workflow.persistence.code_changed)
            workflow.persistence.input_changed = exempting(workflow.persistence.input_changed)
            workflow.persistence.params_changed = exempting(workflow.persistence.params_changed)
            workflow.persistence.software_stack_changed = exempting(
                workflow.persistence.software_stack_changed
            )
        self._fresh.update(_spelt(outputs))

    def at_exit(self, action: Callable[[], object]) -> None:
        """Call `action` when the workflow ends, even as a module or under --no-hooks."""
        weakref.finalize(self.workflow, action)

    def pass_to_cluster_jobs(self, variable: str, value: str, folder: Path) -> None:
        """Give cluster jobs an environment variable, and copies of the config files in `folder`.

        A cluster job starts Snakemake again, and the user may have edited the originals by then.
        """
        os.environ[variable] = value
        self.workflow.register_envvars(variable)
        self.workflow.config_settings.configfiles = [
            shutil.copyfile(path, folder / f"configfile{number}")
            for number, path in enumerate(self.config_files())
        ]

    def watch_cluster_jobs(self) -> None:
        """Make the executor cancel all its jobs when stopped, and Slurm's find its lost ones."""
        workflow = self.workflow
        if issubclass(workflow.executor_plugin.executor, CancellingExecutor):
            return  # another repsys module of this workflow has done it
        mixin = CancellingExecutor
        if workflow.executor_plugin.name == "slurm":
            mixin, settings = WatchfulExecutor, workflow.executor_settings
            if getattr(settings, "status_command", None) == "sacct" and not slurm.keeps_accounts():
                settings.status_command = "squeue"
        bases = (mixin, workflow.executor_plugin.executor)
        workflow.executor_plugin.executor = type("Executor", bases, {})


class CancellingExecutor:
    """A mixin for a cluster's executor, which cancels every unfinished job when the run is stopped.

    Snakemake cancels the jobs on a list that is empty while it asks for their status. And the Slurm
    plugin submits from other threads, which go on after the stop.
    """

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        self._unfinished: dict[Any, Any] = {}  # the submission of each of Snakemake's jobs
        self._is_stopped = False
        super().__init__(*arguments, **keywords)

    def run_job(self, job: Any) -> None:
        if not self._is_stopped:
            super().run_job(job)  # type: ignore[misc]

    def report_job_submission(self, job_info: Any, *rest: Any, **details: Any) -> None:
        self._unfinished[job_info.job] = job_info
        super().report_job_submission(job_info, *rest, **details)  # type: ignore[misc]
        if self._is_stopped:
            super().cancel_jobs([job_info])  # type: ignore[misc]

    def report_job_success(self, job_info: Any, **details: Any) -> None:
        self._unfinished.pop(job_info.job, None)
        super().report_job_success(job_info, **details)  # type: ignore[misc]

    def report_job_error(self, job_info: Any, *message: Any, **details: Any) -> None:
        self._unfinished.pop(job_info.job, None)
        super().report_job_error(job_info, *message, **details)  # type: ignore[misc]

    def cancel_jobs(self, active_jobs: list[Any]) -> None:
        self._is_stopped = True
        super().cancel_jobs(list(self._unfinished.values()))  # type: ignore[misc]


class WatchfulExecutor(CancellingExecutor):
    """A mixin for the Slurm plugin's executor, which also checks on the jobs that it leaves open.

    The plugin waits for ever on a job that has left the queue, on one in a state that it does not
    know, and on all of them once a status query has failed.
    """

    next_seconds_between_status_checks: float
    _ended_at_last_poll: frozenset[str] = frozenset()

    async def check_active_jobs(self, jobs: list[Any]) -> AsyncIterator[Any]:
        async for _ in super().check_active_jobs(jobs):  # type: ignore[misc]
            pass
        # A job that has failed may be listed again already, with the submission of its retry.
        jobs = [job for job in jobs if self._unfinished.get(job.job) is job]
        ended = slurm.ended_jobs({job.external_jobid: job.job.resources for job in jobs})
        for job in jobs:
            number = job.external_jobid
            # The plugin gets one more poll, since it may know more, and Slurm may requeue the job.
            if number not in self._ended_at_last_poll or number not in ended:
                yield job
            elif ended[number] in slurm.FAILED_STATES:
                self.report_job_error(job, msg=f"Slurm job {number} is {ended[number]}. ")
            else:
                self.report_job_success(job)  # Snakemake then looks for its outputs
        self._ended_at_last_poll = frozenset(ended)
        pause = min(self.next_seconds_between_status_checks, _LONGEST_PAUSE)
        self.next_seconds_between_status_checks = min(pause, 5) if ended else pause


def _spelt(paths: Iterable[Path]) -> list[str]:
    """The paths as Snakemake keeps them, which is with forward slashes on every system."""
    return [path.as_posix() for path in paths]
