"""`repsys run`: Snakemake, with one progress bar in place of its log, and then the report."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path
from typing import IO

from repsys.cli.invocation import Invocation
from repsys.pipeline.config.results_folder import ResultsFolder
from repsys.pipeline.planning.run_folder import RunFolder
from repsys.pipeline.planning.run_progress import RunProgress
from repsys.pipeline.running.snakemake_run import RUN_NAME
from repsys.pipeline.store.records import Store, unique_name
from repsys.support import progress

# With any of these, Snakemake tells or tidies, and its own output is what was asked for.
_NO_RUN = (
    "dryrun touch report reporter lint list_rules list_target_rules dag rulegraph filegraph d3dag "
    "summary detailed_summary unlock cleanup_metadata cleanup_shadow delete_all_output archive "
    "delete_temp_output list_changes list_input_changes list_params_changes list_untracked "
    "print_compilation containerize immediate_submit generate_unit_tests deploy_sources "
    "list_conda_envs conda_cleanup_envs conda_create_envs_only container_cleanup_images"
)
_SECONDS_PER_JOB = 0.5


def run(call: Invocation) -> int:
    command = [sys.executable, "-m", "snakemake", *call.words]
    parsed = vars(call.parsed)
    if parsed["executor"] in ("dryrun", "touch") or any(map(parsed.get, _NO_RUN.split())):
        return _wait(subprocess.Popen(command))

    results_folder, name = ResultsFolder(Path(call.config.results)), unique_name()
    environment = os.environ | {RUN_NAME: name}
    log = results_folder.log("run", name)
    log.parent.mkdir(parents=True, exist_ok=True)
    with log.open("ab") as file, log.open(encoding="utf-8", errors="replace") as reader:
        process = subprocess.Popen(command, env=environment, stdout=file, stderr=file)
        run_progress = RunProgress(
            RunFolder(results_folder.runs() / name), Store(results_folder.path)
        )
        with progress.shown("repsys run"):
            status = _wait(process, _Watch(reader, run_progress))
        if status == 130:
            print("Stopped. Finished cells are kept: the same command goes on.", file=sys.stderr)
        elif status:
            _explain(log, call.folder)
        if status:
            return status
        reporting = [*command[:3], f"--report={results_folder.report()}", *command[3:]]
        has_report = _wait(subprocess.Popen(reporting, stdout=file, stderr=file)) == 0

    places = {
        "Tables": results_folder.path / "tables",
        "Figures": results_folder.path / "figures",
    }
    if not parsed["targets"]:  # or it may be that of another run
        places["Scorecard"] = results_folder.outputs("claims", "claims")[0]
    for title, path in (
        places | ({"Report": results_folder.report()} if has_report else {})
    ).items():
        if path.exists():
            print(f"{title + ':':<11}{call.folder / path}")
    if has_report or parsed["until"] or parsed["omit_from"]:
        return 0
    _explain(log, call.folder)
    return 1


class _Watch:
    """Turns Snakemake's log into progress or, where no bar can be shown, passes it on."""

    def __init__(self, log: IO[str], run_progress: RunProgress) -> None:
        self.log, self.run_progress = log, run_progress
        self.jobs_done = self.jobs = 0

    def __call__(self) -> None:
        text = self.log.read()
        if not progress.is_watched():
            sys.stderr.write(text)
            return
        for total in re.findall(r"^total +(\d+)$", text, re.MULTILINE):
            self.jobs = int(total)
        for count in re.findall(r"^(\d+) of \d+ steps", text, re.MULTILINE):
            self.jobs_done = int(count)
        done, total = self.run_progress.seconds()
        done, total = done + _SECONDS_PER_JOB * self.jobs_done, total + _SECONDS_PER_JOB * self.jobs
        progress.report(done, total or 1)


def _wait(process: "subprocess.Popen[bytes]", watch: "_Watch | None" = None) -> int:
    """The exit status, or 130 after a signal. Snakemake is given the time to stop its jobs."""
    received = []

    def note(number: int, _: object) -> None:
        received.append(number)
        if number == signal.SIGTERM:  # Ctrl-C reaches the whole group by itself
            process.send_signal(signal.SIGINT)

    before = {number: signal.signal(number, note) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        while True:
            status = process.poll()
            if watch:
                watch()
            if status is not None:
                return 130 if received else min(abs(status), 1)
            time.sleep(0.2)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _explain(log: Path, folder: Path) -> None:
    """The cause is the last line of a failed job's log, or else Snakemake's own complaint."""
    text = log.read_text(encoding="utf-8", errors="replace")
    causes = []
    if failed := re.findall(r"^ +log: (.*?\.log)(?:,.*)? \(check log", text, re.MULTILINE):
        job_log = Path(failed[-1])
        lines = job_log.read_text(errors="replace").splitlines() if job_log.exists() else []
        causes = [line for line in lines[-1:] if not re.match(r"\d+/\d+ in ", line)]
        causes = causes or ["a job was killed or cancelled, perhaps for lack of memory or time"]
        log = job_log if lines else log
    causes = causes or re.findall(r"^repsys: error: .*", text, re.MULTILINE)
    causes = causes or [
        f"no rule makes {target}. A target is a table or a figure of this config, such as "
        "results/tables/STUDY.csv; a config goes after --configfile"
        for target in re.findall(r"^No rule to produce (.*?) \(if you", text, re.MULTILINE)
    ]
    causes = causes or re.findall(r"^\w*(?:Error|Exception)\b.*(?:\n.+)?", text, re.MULTILINE)
    cause = (causes or ["Snakemake failed"])[0].removeprefix("repsys: error: ")
    print(f"repsys: error: {cause}\nThe log is {folder / log}", file=sys.stderr)
