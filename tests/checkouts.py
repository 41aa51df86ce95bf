import os
import pty
import shutil
import subprocess
import sys
import termios
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd
import yaml

from repsys.support.processes import is_alive

ROOT = Path(__file__).parents[1]


# Density evolution compiles nothing, so it is the quickest kind to start.
THEORY = {"kind": "cavity", "solver": "density", "p": [0.8, 0.9], "q": 0.6, "bins": 32}
PROBE = {"kind": "simulate", "p": [0.8, 0.9], "q": 0.6, "runs": 40}


def wait_for(condition, process=None, seconds=200):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        assert process is None or process.poll() is None, process.communicate()[0]
        time.sleep(0.01)


def assert_end_soon(processes):
    """Each would run for minutes if it were not stopped."""
    assert processes
    wait_for(lambda: not any(map(is_alive, processes)), seconds=30)


def assert_same(table, other):
    """Digit for digit. A table has NaN where a row from Python has None."""
    first, second = (frame.astype(object).where(frame.notna(), None) for frame in (table, other))
    assert first.to_dict("records") == second.to_dict("records")


class Checkout:
    """A copy of the project, with spaces in its path and in that of its results."""

    def __init__(self, folder):
        self.folder = folder
        self.results = folder / "my results"
        for name in ("src", "workflow", "profiles"):
            shutil.copytree(ROOT / name, folder / name)
        for name in ("Snakefile", "config.yaml"):
            shutil.copy(ROOT / name, folder)
        self.environment = os.environ | {"PYTHONPATH": str(folder / "src")}

    def configure(self, studies, **more):
        config = {"results": self.results.name, "studies": studies, **more}
        (self.folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))

    def start(self, module, *arguments, **options):
        return subprocess.Popen(
            [sys.executable, "-m", module, *map(str, arguments)],
            env=self.environment,
            stdin=subprocess.DEVNULL,
            text=True,
            **{"cwd": self.folder, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
            | options,
        )

    def call(self, module, *arguments, succeeds=True, crashes=False, **options):
        process = self.start(module, *arguments, **options)
        output, _ = process.communicate(timeout=280)
        assert (process.returncode == 0) == succeeds, output
        assert "Traceback" not in output or crashes, output
        return output

    def on_a_terminal(self, *arguments, meanwhile=lambda process, seen: None):
        """Call `repsys`, and return its exit status and all that a terminal was sent."""
        terminal, theirs = pty.openpty()
        termios.tcsetwinsize(theirs, (24, 100))
        process = self.start(
            "repsys", *arguments, stdout=theirs, stderr=theirs, start_new_session=True
        )
        os.close(theirs)
        seen = b""
        # On Linux, reading from a closed terminal raises OSError.
        with os.fdopen(terminal, "rb", buffering=0) as screen, suppress(OSError):
            while chunk := screen.read(4096):
                seen += chunk
                meanwhile(process, seen)
        return process.wait(), seen.decode()

    def add_rules(self, rules):
        """Use the Snakefile that `init` writes, with the user's own rules below it."""
        template = (ROOT / "workflow/templates/Snakefile").read_text()
        (self.folder / "Snakefile").write_text(template + rules)

    def at_python_start(self, code):
        """Run this code first in every Python process that starts from here."""
        (self.folder / "src" / "sitecustomize.py").write_text(code)

    def snakemake(self, *arguments, cores=2, **options):
        return self.call("snakemake", *arguments, "--cores", cores, **options)

    def run(self, *arguments, **options):
        """Run the workflow, and return how many cells it computed."""
        before = self.stored()
        self.output = self.snakemake(*arguments, **options)
        return self.stored() - before

    def cell_files(self):
        return sorted(self.results.glob("cells/*/*.cells"))

    def stored(self):
        return sum(path.read_bytes().count(b"\n") for path in self.cell_files())

    def target(self, study):
        return f"{self.results.name}/tables/{study}.parquet"

    def table(self, study):
        return pd.read_parquet(self.folder / self.target(study))

    def picture(self, name):
        return (self.results / "figures" / f"{name}.png").read_bytes()

    def forget_snakemake(self):
        shutil.rmtree(self.folder / ".snakemake")

    def edit(self, path, old, new):
        file = self.folder / "src" / "repsys" / path
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))

    def hold_jobs(self, task):
        """Make the jobs of a task wait, once planned, for `release`."""
        self.gate = self.folder / "gate"
        self.edit(
            "cli/job.py",
            "    run_job(",
            f"    while sys.argv[1] == {task!r} and not Path({str(self.gate)!r}).exists():\n"
            f"        Path({str(self.gate)!r} + '.reached').touch()\n"
            "        __import__('time').sleep(0.02)\n"
            "    run_job(",
        )

    def is_held(self):
        return self.gate.with_suffix(".reached").exists()

    def release(self):
        self.gate.touch()
