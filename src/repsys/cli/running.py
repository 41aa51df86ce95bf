"""`repsys run`: Snakemake, with a progress bar or a line for each job in place of its log."""

import re
import sys
from contextlib import suppress
from pathlib import Path

from tqdm import tqdm

from repsys.cli.failures import cause_of_failure
from repsys.cli.idle_run import end_if_idle
from repsys.cli.invocation import Invocation
from repsys.cli.snakemake_process import STOPPED, run_snakemake
from repsys.paper import publish
from repsys.pipeline.config.loading import own_files
from repsys.pipeline.outputs.products import Products
from repsys.pipeline.planning.plan import Plan
from repsys.pipeline.planning.run_folder import RunFolder
from repsys.pipeline.planning.run_progress import RunProgress
from repsys.pipeline.running.host import refuse_windows
from repsys.pipeline.running.snakemake_internals import runs_jobs
from repsys.pipeline.running.wiring import RUN_NAME
from repsys.pipeline.store.records import unique_name
from repsys.support import console, progress

_UP_TO_DATE = "Everything is up to date."
# These match the starts of Snakemake's lines: one that begins a job, one of its routine remarks,
# and a detail below either, such as "    input: …".
_JOB = re.compile(r"(?:Job \d+: |(?:local)?(?=(?:rule|checkpoint) \S+:$))(.*?):?$")
_ROUTINE = re.compile(
    r"$|SNAKEMAKE$|={9}$|\[\w+ \w+ +\d+ [\d: ]+\]$|\d+ of \d+ steps|Reason: |host: |Config file "
    r"|Using (workflow|shell)|Assuming unrestricted|Building DAG|Provided cores|Rules claiming"
    r"|Select jobs|Execute \d+ jobs|Touching output|Finished jobid|Waiting for more resources"
)
_DETAIL = re.compile(r" +[\w ()]+: ")


def run(call: Invocation) -> int:
    refuse_windows()
    parsed = call.parsed
    if call.unused_snakefile:
        console.warn(
            f"{call.folder / call.unused_snakefile} is not used, because it has no line `include: "
            "repsys.RULES`. Add that line, or run the file with plain `snakemake`"
        )
    if not (own_files() or "--replace-workflow-config" in call.words):
        console.note("this folder has no config.yaml, so the studies are the paper's")
    on_cluster = parsed.executor not in (None, "local")
    if not runs_jobs(parsed):  # then Snakemake's own output is what was asked for
        return run_snakemake(call.words, on_cluster)

    products = Products(Plan(call.config), publish)
    results, name = products.plan.results_folder, unique_name()
    places = _places_of_outputs(call, products)  # now, as the code may be edited during the run
    if end_if_idle(call, products):
        print(_UP_TO_DATE)
        _list_outputs(call, places)
        return 0
    log = _Log(results.log("run", name))
    watch = _Watch(log, RunProgress(RunFolder(results.runs() / name), products.plan.store))
    with progress.shown("repsys run"):
        status = run_snakemake(call.words, on_cluster, watch, **{RUN_NAME: name})
    if not status:
        if watch.is_up_to_date:
            print(_UP_TO_DATE)
        _list_outputs(call, places)
        return 0
    with suppress(OSError):  # the status must get out, even if our output is closed or full
        if status == STOPPED:
            print("Stopped. Finished cells are kept: the same command goes on.", file=sys.stderr)
        else:
            _explain_failure(call, log)
    return status


def _explain_failure(call: Invocation, log: "_Log") -> None:
    cause, job_log = cause_of_failure("".join(log.lines))
    print(f"repsys: error: {cause}", file=sys.stderr)
    if job_log or log.is_saved:
        print(f"The log is {call.folder / (job_log or log.path)}", file=sys.stderr)


def _places_of_outputs(call: Invocation, products: Products) -> dict[str, Path]:
    results = products.plan.results_folder
    places = {"Tables": results.path / "tables", "Figures": results.path / "figures"}
    # After a run of only some targets, the scorecard and the report may be those of another run.
    parsed, everything = call.parsed, {"all", "study", results.report().as_posix()}
    wants_everything = not parsed.targets or not everything.isdisjoint(parsed.targets)
    if wants_everything and not (parsed.until or parsed.omit_from):
        if products.publication.scorecard:  # or the file was left behind by an earlier config
            places["Scorecard"] = results.outputs("claims", "claims")[0]
        places["Report"] = results.report()
    return places


def _list_outputs(call: Invocation, places: dict[str, Path]) -> None:
    for title, path in places.items():
        if path.exists():
            print(f"{title + ':':<11}{call.folder / path}")


class _Log:
    """Snakemake's output, in memory and, if the disk has room, in a file."""

    def __init__(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        self.path, self.is_saved = path, True
        self.lines: list[str] = []

    def add(self, lines: list[str]) -> None:
        self.lines += lines
        if lines and self.is_saved:
            self.is_saved = False
            with suppress(OSError):
                with self.path.open("a", encoding="utf-8") as file:
                    file.writelines(lines)
                self.is_saved = True


class _Watch:
    """Turns Snakemake's output into progress or, where no bar can be shown, into a short log."""

    def __init__(self, log: _Log, cells: RunProgress) -> None:
        self.log, self.cells = log, cells
        self.is_up_to_date = False
        self._jobs_done = self._jobs = 0
        self._hides_details = False

    def __call__(self, lines: list[str]) -> None:
        self.log.add(lines)
        for line in lines:
            self.is_up_to_date |= line.startswith("Nothing to be done")
            if total := re.fullmatch(r"total +(\d+)\n", line):
                self._jobs = int(total[1])
            elif done := re.match(r"(\d+) of \d+ steps", line):
                self._jobs_done = int(done[1])
            if not progress.is_watched():
                with suppress(OSError):  # our own output may go to the disk that is full
                    sys.stderr.write(self._shortened(line))
            elif line.startswith(console.PREFIXES):
                tqdm.write(line, file=sys.stderr, end="")
        if progress.is_watched() and not self.cells.report():
            left = self._jobs - self._jobs_done
            making = f"making tables and figures, {left} to go" if left else "finishing"
            progress.announce(making if self._jobs else "planning")

    def _shortened(self, line: str) -> str:
        """One line for a job, and none for a routine remark. Errors and all else are kept."""
        if self._hides_details and _DETAIL.match(line):
            return ""
        job, is_routine = _JOB.match(line), _ROUTINE.match(line)
        self._hides_details = bool(job or is_routine)
        if job:
            return f"[{self._jobs_done}/{self._jobs} done] {job[1]}\n"
        return "" if is_routine else line
