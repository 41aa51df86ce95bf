"""Whole runs of the workflow on all cores: python benchmarks/default_run.py [NAME …]

Each starts in a new folder with a cold kernel cache. A NAME that ends in `-1.0.0` runs that
release, which needs the git history.
"""

import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

import repsys

ROOT = Path(__file__).parents[1]
FIRST_RELEASE = "4d0584d"
SMOKE = ["--configfile", "workflow/presets/smoke.yaml"]
AXIS = {"start": 0.5, "stop": 1, "step": 0.00158}
HUGE = {"studies": {"big": {"kind": "simulate", "p": AXIS, "q": AXIS}}}
NAMES = ["default", "paper", "paper-1.0.0", "smoke", "smoke-1.0.0", "dry", "dry-1.0.0"]


def check_out(name: str, folder: Path) -> None:
    """`paper` is the config of 1.0.0, and `dry` one of 101,124 cells."""
    if name.endswith("1.0.0") or name == "paper":
        old = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
        wanted = ["config.yaml"] if name == "paper" else []
        subprocess.run(["tar", "-x", "-C", folder, *wanted], input=old, check=True)
    for part in ("src", "workflow", "profiles", "Snakefile", "config.yaml"):
        if not (folder / part).exists():
            (shutil.copytree if (ROOT / part).is_dir() else shutil.copy)(ROOT / part, folder / part)
    if name.startswith("dry"):
        (folder / "config.yaml").write_text(json.dumps(HUGE))


def timed(title: str, flags: list[str], folder: Path) -> None:
    def cpu() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    environment = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/cache", "PYTHONPATH": f"{folder}/src"}
    command = [sys.executable, "-m", "snakemake", "--cores=all", *flags]
    began, spent = time.perf_counter(), cpu()
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    wall = time.perf_counter() - began
    print(f"{title}: {wall:.1f} s of wall time, {cpu() - spent:.1f} s of CPU", flush=True)


def break_down(results: Path) -> None:
    jobs = pd.concat(
        pd.read_csv(path, sep="\t", na_values="-").assign(rule=path.parent.name)
        for path in results.glob("logs/*/*.tsv")
    )
    columns = {"jobs": ("s", "size"), "wall": ("s", "sum"), "MB": ("max_rss", "max")}
    print(jobs.groupby("rule").agg(**columns, longest=("s", "max")).round(1))
    cells = repsys.stored_cells(results)
    print(cells.groupby(cells.solver.fillna(cells.kind)).seconds.agg(["size", "sum"]).round())


def main(names: list[str]) -> None:
    for name in names:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            check_out(name, folder)
            flags = {"smoke": SMOKE, "dry": ["--dry-run"]}.get(name.partition("-")[0], [])
            timed(name, flags, folder)
            if flags:
                shutil.rmtree(folder / "results", ignore_errors=True)
                timed(f"{name}, with warm caches", flags, folder)
            else:
                break_down(folder / "results")


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(NAMES):
        sys.exit(f"choose from {', '.join(NAMES)}")
    main(sys.argv[1:] or NAMES)
