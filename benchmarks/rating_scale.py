"""Time and peak memory of `repsys infer`: python benchmarks/rating_scale.py [MOST_ROWS]

Each file is written by `repsys generate` (p = 0.85, q = 0.6, degree 3) to a temporary folder.
The roles model also gets a million one-way ratings, which make twice as many pairs.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROWS = [30_000, 1_000_002, 3_000_000, 10_000_002]  # multiples of 6, so that 3-regular graphs exist
REPSYS = shutil.which("repsys", path=Path(sys.executable).parent) or "repsys"


def measure(*arguments: object) -> tuple[str, float, str]:
    """The times, peak megabytes and summary of one command."""
    began = time.perf_counter()
    with subprocess.Popen([REPSYS, *map(str, arguments)], stderr=subprocess.PIPE, text=True) as run:
        summary = run.stderr.read()
        _, status, usage = os.wait4(run.pid, 0)
    if status:
        sys.exit(summary)
    times = f"{time.perf_counter() - began:6.1f} s, {usage.ru_utime + usage.ru_stime:6.1f} s of CPU"
    return times, usage.ru_maxrss * 1024 / 1e6, summary


def report(rows: int, kind: str, ratings: Path, *options: object) -> None:
    times, megabytes, summary = measure("infer", ratings, "-o", ratings.with_stem("out"), *options)
    sweeps = re.search(r"([\d,]+) sweeps", summary)[1]
    print(
        f"{rows:>10,} rows {kind:22}{times} {megabytes:6.0f} MB {sweeps:>5} sweeps",
        flush=True,
    )


def write_one_way(rows: int, path: Path) -> None:
    """Write random ratings, ten for each entity, with a tenth of the entities rated badly."""
    rng = np.random.default_rng(0)
    raters, ratees = rng.integers(rows // 10, size=(2, rows))
    signs = np.where(rng.random(rows) < np.where(ratees % 10, 0.95, 0.3), 1, -1)
    np.savetxt(path, np.column_stack([raters, ratees, signs]), "%d", ",")


def main(most_rows: float) -> None:
    with tempfile.TemporaryDirectory() as folder:
        ratings, trusted = Path(folder, "ratings.csv"), Path(folder, "trusted.txt")
        trusted.write_text("1\n2\n3\n4\n5\n")
        for rows in (rows for rows in ROWS if rows <= most_rows):
            measure("generate", "--n", rows // 3, "--p", 0.85, "--q", 0.6, "-o", ratings)
            if rows == ROWS[0]:  # A first run compiles the kernels, which is not to be timed.
                for model in ("paper", "roles"):
                    measure("infer", ratings, "--model", model, "-o", ratings.with_stem("out"))
            report(rows, "paper", ratings)
            if rows <= ROWS[1]:
                report(rows, "roles", ratings, "--model", "roles")
                write_one_way(rows, ratings)
                report(
                    rows, "roles, one-way, trust", ratings, "--model", "roles", "--trusted", trusted
                )


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else ROWS[-1])
