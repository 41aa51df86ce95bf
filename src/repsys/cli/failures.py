"""Why a run failed, from what Snakemake printed and from the failed job's log."""

import errno
import os
import re
from pathlib import Path

_FULL_DISK = (os.strerror(errno.ENOSPC), os.strerror(errno.EDQUOT))
_KILLED = (
    r"died with <Signals|exit status 1(37|43)\b|\b(CANCELLED|TIMEOUT|OUT_OF_MEMORY|PREEMPTED)\b"
)
_EXCEPTION = r"^[\w.]*(?:Error|Exception)\b.*"
# Lines of Snakemake's own that can stand just before its report of a failed command.
_CHATTER = r"\s|$|\[|\d+ of \d+ steps|(Job|Reason:|Select|Execute|Finished|Shell|Waiting for) "


def cause_of_failure(output: str) -> tuple[str, Path | None]:
    """The cause, and the failed job's log if that has anything to say."""
    jobs = list(re.finditer(r"^Error in rule (\S+):\n((?: .*\n)*)", output, re.MULTILINE))
    named = jobs and re.search(r"^ +log: (.*?)(?:, .*)? \(check log", jobs[-1][2], re.MULTILINE)
    log = Path(named[1]) if named else None
    text = log.read_text(encoding="utf-8", errors="replace") if log and log.is_file() else ""
    log = log if text.strip() else None

    for words in _FULL_DISK:
        if words in output or words in text:
            return f"{words}. Free some space, and run the same command again", log
    # Our error ends a job's log, and may have many lines: the traceback of a user's function.
    if ours := _last(r"(?s)^repsys: error: (.*\S)", text) or _last(r"^repsys: error: (.*)", output):
        return ours, log
    unmade = r"^MissingOutputException in rule (\S+) .*\n.*\n(.*?)(?: \(missing locally.*)?$"
    if missing := re.search(unmade, output, re.MULTILINE):
        return f"rule {missing[1]}: its job ended without making {missing[2]}", log
    if jobs:
        return f"rule {jobs[-1][1]}: {_cause_in_job(output, jobs, text)}", log
    if target := _last(r"^No rule to produce (.*?) \(if you", output):
        return (
            f"no rule makes {target}. A target is a table or a figure of this config, such as "
            "results/tables/STUDY.csv or results/figures/study_STUDY.pdf; a config goes after "
            "--configfile"
        ), None
    complaint = re.search(_EXCEPTION + r"(?:\n.+)?", output, re.MULTILINE)
    return complaint[0] if complaint else _last(r"^(.*\S)", output) or "Snakemake was killed", None


def _cause_in_job(output: str, jobs: list[re.Match[str]], log: str) -> str:
    """Snakemake prints a job's exception, and then a block that begins "Error in rule"."""
    first = next(job for job in jobs if job[0] == jobs[-1][0])  # it repeats the block at its end
    start = max((job.end() for job in jobs if job.end() <= first.start()), default=0)
    printed, _, exception = output[start : first.start()].rpartition("RuleException:\n")
    raised = re.match(r"(\w+) in file (.*line \d+):\n(.*)", exception)
    if raised and raised[1] != "CalledProcessError":
        return f"{raised[1]}: {raised[3]} ({raised[2]})"
    if re.search(_KILLED, exception + first[0]):
        return "its job was killed or cancelled, perhaps for lack of memory or time"
    said = _last(r"^(.*\S)", log)
    if said and not re.match(r"\d+/\d+ in ", said):  # a compute job logs each cell like this
        return said
    if printed and not re.match(_CHATTER, printed.splitlines()[-1]):
        return printed.splitlines()[-1]
    if status := _last(r"returned non-zero exit status (\d+)", exception):
        return f"its command ended with status {status}"
    return "its job ended without a message. It may have been killed, for lack of memory or time"


def _last(pattern: str, text: str) -> str | None:
    return next(reversed(re.findall(pattern, text, re.MULTILINE)), None)
