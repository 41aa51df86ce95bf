"""CPU time and peak memory of `repsys infer`: python benchmarks/rating_scale.py

Each file is written by `repsys generate` (p = 0.85, q = 0.6, degree 3) to a temporary folder.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROWS = [30_000, 1_000_002, 3_000_000, 10_000_002]  # multiples of 6, so that 3-regular graphs exist
REPSYS = shutil.which("repsys", path=Path(sys.executable).parent) or "repsys"


def measure(*arguments: object) -> tuple[float, float, str]:
    """CPU seconds, peak megabytes and the summary of one command."""
    with subprocess.Popen([REPSYS, *map(str, arguments)], stderr=subprocess.PIPE, text=True) as run:
        summary = run.stderr.read()
        _, status, usage = os.wait4(run.pid, 0)
    if status:
        sys.exit(summary)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6, summary


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        ratings, output = Path(folder, "ratings.csv"), Path(folder, "reputations.csv")
        for rows in ROWS:  # the first, small run also compiles the kernels
            measure("generate", "--n", rows // 3, "--p", 0.85, "--q", 0.6, "-o", ratings)
            seconds, megabytes, summary = measure("infer", ratings, "-o", output)
            outcome = next(line for line in summary.splitlines() if line.startswith("BP:"))
            print(f"{rows:>10,} rows {seconds:6.1f} s {megabytes:6.0f} MB   {outcome}")


if __name__ == "__main__":
    main()
