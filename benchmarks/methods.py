"""Each method's time per message against the default kernel's, and its memory at n = 10^6.

python benchmarks/methods.py            # ratios at n = 100 and n = 10^6, and memory
python benchmarks/methods.py --large 10000
"""

import argparse
import itertools
import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from repsys.cells.simulate import Simulate
from repsys.model.instance import plant_batches

CASES = [
    {"method": "bp"},  # the default kernel, which the others are measured against
    {"topology": "erdos-renyi"},
    {"topology": "power-law"},
    {"damping": 0.5},
    {"loss": 0.3},
    {"bits": 3},
    {"method": "aware", "adversary": "liar"},
    {"method": "aware", "attack": 0.4},
    {"method": "learnt"},
    {"method": "aware", "adversary": "gang", "mixing": 0.5},
    {"method": "sbm"},
    {"method": "pretrusted"},
    {"method": "sybilrank"},
    {"method": "sybilbelief"},
    {"method": "averaged"},
    {"method": "reinforced", "reinforcement": 0.01},
    {"method": "eigentrust"},
    {"method": "survey", "parisi": 0.0},
    {"method": "exact", "topology": "geometric"},
]
# `sbm` makes more sweeps than `learnt`, so the two are also compared by their whole time.
LEARNING_CASES = [{}, {"adversary": "collusion", "mixing": 0.3}, {"adversary": "gang"}]


def cell_of(case: dict, n: int) -> Simulate:
    """Near the threshold, where BP makes many sweeps."""
    is_slow = case.get("method") == "survey"
    runs = max(1, (500 if is_slow else 30_000) // n)
    sweeps = 100 if n <= 100 else 3 if is_slow else 30
    return Simulate(p=0.85, q=0.6, n=n, runs=runs, max_sweeps=sweeps, **case)


def seconds_and_sweeps(cell: Simulate, repeats: int) -> tuple[float, int]:
    """Over all runs, without planting and scoring. The time is the best of some repeats."""
    method, (planted, assumed, run) = cell.chosen_method(), cell.records()
    batches, times = list(plant_batches(planted, run)), []
    for _ in range(repeats):
        start = time.process_time()
        found = [method.infer(batch, planted, assumed, run) for batch in batches]
        times.append(time.process_time() - start)
    return min(times), sum(estimates.iterations.sum() for estimates in found)


def nanoseconds(cell: Simulate, repeats: int) -> float:
    """Per message and sweep."""
    seconds, sweeps = seconds_and_sweeps(cell, repeats)
    return 1e9 * seconds / (sweeps * cell.n * cell.degree)


def compare_learning() -> None:
    print("\n| Case | n | `sbm`'s whole time over `learnt`'s |\n|---|---|---|")
    for case, n in itertools.product(LEARNING_CASES, (100, 3000, 100_000)):
        common = {"p": 0.9, "q": 0.7, "n": n, "runs": max(1, 30_000 // n)} | case
        sbm, learnt = (
            seconds_and_sweeps(Simulate(**common, method=m), 3)[0] for m in ("sbm", "learnt")
        )
        print(f"| `{case}` | {n:,} | {sbm / learnt:.1f}× |", flush=True)


def measure(case: dict, large: int) -> tuple[float, float, float, float]:
    """In a process of its own, so that the peak of memory is this case's."""
    small, big = cell_of(case, 100), cell_of(case, large)
    small.miniature().compute()
    quick = nanoseconds(small, 5)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    slow = nanoseconds(big, 2)  # the first may compile what only a large graph needs
    megabytes = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1000
    return quick, slow, megabytes, big.megabytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", type=int, default=10**6, help="the larger n")
    large = parser.parse_args().large
    print(f"| Case | n = 100: ns, ratio | n = {large:,}: ns, ratio | MB used, asked for |")
    print("|---|---|---|---|")
    default = None
    for case in CASES:
        with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
            quick, slow, used, asked = pool.submit(measure, case, large).result()
        default = default or (quick, slow)
        name = ", ".join(f"{key}: {value}" for key, value in case.items())
        print(
            f"| `{name}` | {quick:.1f}, {quick / default[0]:.1f}× "
            f"| {slow:.1f}, {slow / default[1]:.1f}× | {used:.0f}, {asked:.0f} |",
            flush=True,
        )
    compare_learning()


if __name__ == "__main__":
    main()
