"""Whether this checkout is slower than another: the ratios of their CPU times for the same calls.

    git worktree add ../released <a release's commit>
    python benchmarks/against_checkout.py ../released [WORD …]

The calls cover each kind of cell, method and rating model, through the public interface alone.
With words, only the calls whose line has one of them are made. Both checkouts use this Python's
libraries, and share one core at the same time, so that even a brief change in its speed hits both.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
CELL = {"p": 0.85, "q": 0.6}
CALLS = [
    ("simulate", {}),
    ("simulate", {"degree": 7.7}),
    ("simulate", {"topology": "lattice"}),
    ("simulate", {"n": 300_000, "runs": 1}),
    ("simulate", {"topology": "erdos-renyi", "runs": 500}),
    ("simulate", {"topology": "power-law", "runs": 500}),
    ("simulate", {"adversary": "collusion"}),
    ("simulate", {"damping": 0.3, "loss": 0.2, "bits": 3, "runs": 300}),
    ("simulate", {"method": "aware", "adversary": "liar", "runs": 500}),
    ("simulate", {"method": "aware", "attack": 0.4, "runs": 500}),
    *(
        ("simulate", {"method": method, "runs": 500})
        for method in ("learnt", "averaged", "reinforced", "eigentrust")
    ),
    ("simulate", {"method": "survey", "runs": 5}),
    ("simulate", {"method": "exact", "n": 36, "runs": 100}),
    ("spectrum", {}),
    ("spectrum", {"p_hat": 1}),
    ("spectrum", {"degree": 4.5, "n": 40, "runs": 500}),
    ("spectrum", {"p": 0.95, "n": 100_000, "runs": 4}),
    ("cavity", {}),
    ("cavity", {"p": 0.9, "p_hat": 1}),
    ("cavity", {"p_hat": 0.99}),
    ("cavity", {"p": 0.9, "q": 0.5}),
    ("cavity", {"degree": 5.7, "attack": 0.2, "attack_model": "nodes"}),
    ("cavity", {"solver": "density"}),
    ("cavity", {"solver": "density", "adversary": "collusion", "method": "aware"}),
    ("boundary", {"along": "p_hat", "until": 0.99}),
    ("learn", {}),
    *(("infer", {"model": model}) for model in ("paper", "directed", "roles")),
]
# For each call that it reads, this prints the CPU time and the results.
WORKER = """
import json, sys, time, repsys
for name, keywords in map(json.loads, sys.stdin):
    ratings = [repsys.generate(n=10_000)[0]] if name == "infer" else []
    function = getattr(repsys, name)
    began = time.process_time()
    results = function(*ratings, **keywords)
    seconds = time.process_time() - began
    print(json.dumps([seconds, {} if ratings else results]), flush=True)
"""

Ask = Callable[[str, dict[str, Any]], tuple[float, dict[str, Any]]]


@contextmanager
def worker(checkout: Path) -> Iterator[Ask]:
    """A function that has the checkout make a call, and returns the CPU time and the results."""
    environment = os.environ | {"PYTHONPATH": str(checkout / "src"), "OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}

    def ask(name: str, keywords: dict[str, Any]) -> tuple[float, dict[str, Any]]:
        print(json.dumps([name, keywords]), file=process.stdin, flush=True)
        answer = process.stdout.readline()
        if not answer:
            sys.exit(f"{checkout} failed to run {name} with {keywords}")
        return json.loads(answer)

    command = [sys.executable, "-c", WORKER]
    with subprocess.Popen(command, env=environment, text=True, **pipes) as process:
        yield ask


def at_once(workers: list[Ask], name: str, keywords: dict[str, Any]) -> list[float]:
    """Each worker's CPU time for a call that they all make at the same time."""
    with ThreadPoolExecutor() as pool:
        return list(pool.map(lambda ask: ask(name, keywords)[0], workers))


def pin_to_one_core() -> None:
    """Keep this process, and those that it starts, on one core, where the system allows it."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("other", type=Path, help="the folder of the other checkout")
    parser.add_argument("words", nargs="*", metavar="WORD", help="such as cavity, or survey")
    parser.add_argument("--rounds", type=int, default=7, help="timed turns for each call")
    arguments = parser.parse_args()
    if not (arguments.other / "src" / "repsys").is_dir():  # We would be timed against ourselves.
        parser.error(f"{arguments.other} is no checkout: it has no src/repsys")
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")

    pin_to_one_core()
    print("| Call | Ours, s | Theirs, s | Ours / theirs | Results that differ |")
    print("|---|---|---|---|---|")
    with worker(ROOT) as ours, worker(arguments.other) as theirs:
        for name, case in CALLS:
            label = " ".join([name, *(f"{key}={value}" for key, value in case.items())])
            if arguments.words and not any(word in label for word in arguments.words):
                continue
            call = name, case if name == "infer" else CELL | case
            # The first turn compiles or loads the kernels, so it is not timed.
            (_, new), (_, old) = ours(*call), theirs(*call)
            moved = [key for key in old if key not in new or repr(new[key]) != repr(old[key])]
            turns = [at_once([ours, theirs], *call) for _ in range(arguments.rounds)]
            a, b = map(statistics.median, zip(*turns, strict=True))
            differences = ", ".join(moved) or ("none" if old else "not compared")
            print(f"| {label} | {a:.3f} | {b:.3f} | {a / b:.2f} | {differences} |", flush=True)


if __name__ == "__main__":
    main()
