"""Whole runs of the workflow: python benchmarks/default_run.py [NAME …]

Each starts in a new folder with a cold kernel cache. `default` and `smoke` use all cores, and `dry`
plans 101,124 cells. `side-by-side` makes the default run of this code and of the last release at
the same time, on one core each, so that a drift in the machine's speed hits both. That needs the
git history.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path

import pandas as pd

import repsys

ROOT = Path(__file__).parents[1]
LAST_RELEASE = "83e60a7"
SMOKE = ["--configfile", "workflow/presets/smoke.yaml"]
AXIS = {"start": 0.5, "stop": 1, "step": 0.00158}
HUGE = {"studies": {"big": {"kind": "simulate", "p": AXIS, "q": AXIS}}}
NAMES = ["default", "side-by-side", "smoke", "dry"]


def check_out(name: str, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    if name == "release":
        old = subprocess.check_output(["git", "archive", LAST_RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=old, check=True)
    for part in ("src", "workflow", "profiles", "Snakefile", "config.yaml"):
        if not (folder / part).exists():
            (shutil.copytree if (ROOT / part).is_dir() else shutil.copy)(ROOT / part, folder / part)
    if name.startswith("dry"):
        (folder / "config.yaml").write_text(json.dumps(HUGE))


def timed(title: str, flags: list[str], folder: Path, cores: str = "all") -> float:
    """Run the workflow, and return the CPU time of all its processes."""
    environment = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/cache", "PYTHONPATH": f"{folder}/src"}
    command = [sys.executable, "-m", "snakemake", f"--cores={cores}", *flags]
    began, log = time.perf_counter(), folder / "output.log"
    with log.open("w") as file:
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=file, stderr=file)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(log.read_text()[-3000:])
    wall, cpu = time.perf_counter() - began, usage.ru_utime + usage.ru_stime
    print(f"{title}: {wall:.1f} s of wall time, {cpu:.1f} s of CPU", flush=True)
    return cpu


def side_by_side(folder: Path) -> None:
    names = ["this code", "release"]
    for name in names:
        check_out(name, folder / name)
    with ThreadPoolExecutor() as pool:
        runs = [pool.submit(timed, name, [], folder / name, cores="1") for name in names]
        wait(runs, return_when=FIRST_COMPLETED)
        # Keep the free core busy: on two hyperthreads, the slower run would speed up once alone.
        while not all(run.done() for run in runs):
            pass
    ours, theirs = (run.result() for run in runs)
    print(f"This code takes {ours / theirs:.2f} times the release's CPU time.")
    for name in names:
        break_down(folder / name / "results")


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
            if name == "side-by-side":
                side_by_side(folder)
                continue
            check_out(name, folder)
            flags = {"smoke": SMOKE, "dry": ["--dry-run"]}.get(name, [])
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
