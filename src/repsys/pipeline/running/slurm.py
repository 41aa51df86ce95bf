"""A watch over Snakemake's Slurm plugin, which can wait for ever.

It does so for a job that has left the queue, for one in a state that it does not know, and for all
of them once a status query has failed. So we ask `squeue` about each job that it has not settled.
"""

import subprocess
from collections.abc import AsyncIterator
from typing import Any

_LONGEST_PAUSE = 60  # seconds between polls; Slurm may forget a job two minutes after its end
_FAILED = {
    *("BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED"),
    *("REVOKED", "SPECIAL_EXIT", "TIMEOUT"),
}


def notice_lost_jobs(workflow: Any) -> None:
    """If the workflow uses the Slurm plugin, add our check to its executor."""
    plugin, settings = workflow.executor_plugin, workflow.executor_settings
    if plugin.name != "slurm":
        return
    if getattr(settings, "status_command", None) == "sacct" and _ask("sacct", "-nX") is None:
        settings.status_command = "squeue"  # it is installed, but the site keeps no accounts
    plugin.executor = type("Executor", (Watchful, plugin.executor), {})


class Watchful:
    """A mixin for the plugin's executor, which checks on the jobs that the plugin leaves open."""

    next_seconds_between_status_checks: float
    _settled: set[str] = set()  # noqa: RUF012 (one executor runs at a time)
    _suspects: frozenset[str] = frozenset()

    def report_job_success(self, job: Any, **details: Any) -> None:
        self._settled.add(job.external_jobid)
        super().report_job_success(job, **details)  # type: ignore[misc]

    def report_job_error(self, job: Any, *message: Any, **details: Any) -> None:
        self._settled.add(job.external_jobid)
        super().report_job_error(job, *message, **details)  # type: ignore[misc]

    async def check_active_jobs(self, jobs: list[Any]) -> AsyncIterator[Any]:
        self._settled = set()
        async for _ in super().check_active_jobs(jobs):  # type: ignore[misc]
            pass
        jobs = [job for job in jobs if job.external_jobid not in self._settled]
        states = _queue() if jobs else None
        ended = {}
        for job in jobs:
            elsewhere = any(job.job.resources.get(name) for name in ("cluster", "clusters"))
            if states is not None and not elsewhere:
                state = states.get(job.external_jobid, "COMPLETED")
                if state == "COMPLETED" or state in _FAILED:
                    ended[job.external_jobid] = state
        for job in jobs:
            # The plugin gets one more poll, since it may know more, and Slurm may requeue.
            if job.external_jobid not in self._suspects or job.external_jobid not in ended:
                yield job
            elif (state := ended[job.external_jobid]) in _FAILED:
                self.report_job_error(job, msg=f"Slurm job {job.external_jobid} is {state}. ")
            else:
                self.report_job_success(job)  # Snakemake then looks for its outputs
        self._suspects = frozenset(ended)
        pause = min(self.next_seconds_between_status_checks, _LONGEST_PAUSE)
        self.next_seconds_between_status_checks = min(pause, 5) if ended else pause


def _queue() -> dict[str, str] | None:
    """The state of each of our jobs that Slurm remembers, or None if it does not answer."""
    listing = _ask("squeue", "--me", "--noheader", "--array", "--states=all", "--format=%i %T")
    return None if listing is None else dict(map(str.split, listing.splitlines()))


def _ask(*command: str) -> str | None:
    """A command's output, or None if it fails."""
    try:
        return subprocess.run(
            command, capture_output=True, text=True, check=True, timeout=60
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return None
