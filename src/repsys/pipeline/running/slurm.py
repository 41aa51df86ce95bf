"""Asking Slurm which of our jobs have ended."""

import os
import subprocess
from collections.abc import Mapping
from typing import Any

# Any other state but COMPLETED counts as alive, so that a state that is new to us ends no job.
FAILED_STATES = {
    *("BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED"),
    *("REVOKED", "SPECIAL_EXIT", "TIMEOUT"),
}
_CLUSTER_RESOURCES = ("cluster", "clusters", "slurm_cluster")


def keeps_accounts() -> bool:
    """Whether `sacct` answers. Some sites install it without the database that it needs."""
    return _ask("sacct", "-nX") is not None


def ended_jobs(resources: Mapping[str, Any]) -> dict[str, str]:
    """The final state of each job that has ended, given each job's Snakemake resources by its id.

    A job that Slurm has forgotten counts as COMPLETED. We say nothing of a job that was sent to
    another cluster, since our `squeue` would not list it, nor of any job if `squeue` fails.
    """
    here = [job for job, asked in resources.items() if not any(map(asked.get, _CLUSTER_RESOURCES))]
    # --all adds the jobs in hidden partitions.
    flags = ("--me", "--all", "--noheader", "--array", "--states=all", "--format=%i %T")
    listing = _ask("squeue", *flags) if here else None
    if listing is None:
        return {}
    listed = dict(words for words in map(str.split, listing.splitlines()) if len(words) == 2)
    states = {job: listed.get(job, "COMPLETED") for job in here}
    return {job: state for job, state in states.items() if state in {"COMPLETED", *FAILED_STATES}}


def _ask(*command: str) -> str | None:
    """A command's output, or None if it fails. The user's SQUEUE_ settings would hide jobs."""
    plain = {name: value for name, value in os.environ.items() if not name.startswith("SQUEUE_")}
    try:
        return subprocess.run(
            command, env=plain, capture_output=True, text=True, check=True, timeout=60
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return None
