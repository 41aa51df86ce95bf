"""What a run does about the workflow and the machine that it finds itself in."""

import platform
import re
import sys
from pathlib import Path

from repsys.compiled.threads import all_cores
from repsys.pipeline.config import workflow_files
from repsys.pipeline.running.snakemake_internals import Snakemake
from repsys.support import console
from repsys.support.errors import InputError

_OLD_PROFILE = Path("profiles/default/config.yaml")
_OLD_SETTING = b"rerun-triggers: [mtime] # receipts decide"  # as `init` of 1.1.0 wrote it


def refuse_windows() -> None:
    """The jobs' commands need a POSIX shell, and stopping them needs its signals."""
    if platform.system() == "Windows":
        raise InputError(
            "the workflow does not run on Windows itself: use WSL (`wsl --install`), or compute "
            "a study from Python with repsys.sweep"
        )


def respect_cpu_quota(snakemake: Snakemake) -> None:
    """Lower `--cores all` to a container's quota. Snakemake counts all of the host's cores."""
    if re.search(r"(^| )(--cores|--jobs|-\w*[cj])[= ]?all( |$)", " ".join(sys.argv)):
        snakemake.limit_cores(all_cores())


def warn_of_old_profile(snakemake: Snakemake) -> None:
    """Warn if the profile of 1.1.0 keeps the user's own rules from rerunning after an edit."""
    ours = workflow_files.ROOT.resolve() / "workflow" / "rules"
    if (
        snakemake.rerun_triggers() == {"mtime"}
        and any(path.resolve().parent != ours for path in snakemake.files_of_rules())
        and _OLD_PROFILE.is_file()
        and _OLD_SETTING in _OLD_PROFILE.read_bytes()
    ):
        console.warn(
            "your own rules will not rerun when you edit their params or code. Delete the line "
            f"`rerun-triggers: [mtime]` from {_OLD_PROFILE}: repsys no longer needs it"
        )
