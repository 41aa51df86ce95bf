"""CPU-time ratios on one core, against baselines whose answers must agree.

`python benchmarks/kernels.py [NAME …]` runs the benchmarks named, or all of them.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import argparse
import platform
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import baselines
import numba
import numpy as np
from against_checkout import pin_to_one_core
from numpy.testing import assert_allclose

import repsys
from repsys.compiled.lanes import WIDTH
from repsys.inference.padded.bp import Marginals, padded_bp
from repsys.inference.padded.jacobian import spectral_radii
from repsys.inference.padded.shared_graph import share_graphs, shared_graph_bp
from repsys.inference.padded.slots import Slots, lay_out
from repsys.model.assumptions import couplings
from repsys.model.instance import Instance, plant_batches, rate
from repsys.model.randomness import spawn
from repsys.model.records import Planted, Run
from repsys.model.topologies import TOPOLOGIES

P, Q = 0.85, 0.6
ASSUMED = couplings(P, Q, 8)
ROOT = Path(__file__).parents[1]
PGMAX_PYTHON = ROOT / ".venv-pgmax" / "bin" / "python"


def race(*contenders: Callable[[], Any], rounds: int = 3) -> list[tuple[float, Any]]:
    """Each one's least CPU time and its answer. They take turns, so drift hits all alike."""
    times, answers = np.empty((rounds, len(contenders))), [None] * len(contenders)
    for round_, index in np.ndindex(times.shape):
        began = time.process_time()
        answers[index] = contenders[index]()
        times[round_, index] = time.process_time() - began
    return list(zip(times.min(axis=0), answers, strict=True))


def report(work: str, baseline: str, ratio: float, detail: str) -> None:
    print(f"| {work} | {baseline} | {float(f'{ratio:.3g}'):g}× | {detail} |", flush=True)


def instances(
    runs: int, n: int = 100, degree: float = 3, topology: str = "random"
) -> list[Instance]:
    return list(plant_batches(Planted(P, Q, n, degree, TOPOLOGIES[topology]), Run(runs, 0)))


def our_bp(batches: list[Slots]) -> list[Marginals]:
    return [padded_bp(slots, ASSUMED, 100, 1e-7) for slots in batches]


def updates(batches: list[Slots], beliefs: list[Marginals]) -> int:
    """The number of messages times the sweeps made, over all instances."""
    return np.count_nonzero(batches[0].ratings[0]) * sum(b.iterations.sum() for b in beliefs)


def numpy_bp(batches: list[Slots]) -> list[tuple[np.ndarray, np.ndarray]]:
    return [baselines.belief_propagation(slots, ASSUMED, 100, 1e-7) for slots in batches]


def per_message(ours: float, theirs: float, messages: int) -> str:
    return f"{1e9 * ours / messages:.2f} against {1e9 * theirs / messages:.1f} ns per message"


def small_graphs() -> None:
    batches = list(map(lay_out, instances(3000)))
    (ours, beliefs), (cell, _), (theirs, answers) = race(
        lambda: our_bp(batches), lambda: repsys.simulate(P, Q), lambda: numpy_bp(batches), rounds=9
    )
    for mine, (fields, iterations) in zip(beliefs, answers, strict=True):
        assert_allclose(np.log(mine.odds) / 2, fields, atol=1e-6)
        assert_allclose(mine.iterations, iterations, atol=1)
    detail = per_message(ours, theirs, updates(batches, beliefs))
    report("BP, 3000 graphs, n = 100", "NumPy", theirs / ours, detail)
    report("a whole `simulate` cell", "NumPy's sweeps", theirs / cell, f"{cell:.3f} s")


def pgmax() -> None:
    if not PGMAX_PYTHON.exists():
        print("| BP, 3000 graphs, n = 100 | PGMax | not installed | `make pgmax` adds it |")
        return
    planted = instances(3000)
    pairs, ratings = (np.concatenate([batch[part] for batch in planted]) for part in (0, 1))
    with tempfile.TemporaryDirectory() as folder:
        problem, answer = Path(folder, "in.npz"), Path(folder, "out.npz")
        joined = (pairs + 100 * np.arange(3000)[:, None, None]).reshape(-1, 2)
        bonds = ASSUMED.beta * ratings.ravel()
        np.savez(problem, pairs=joined, bonds=bonds, field=ASSUMED.field, size=300_000, sweeps=100)
        script = Path(__file__).with_name("peer_pgmax.py")
        subprocess.run([PGMAX_PYTHON, script, problem, answer], check=True)
        peer = dict(np.load(answer))
    batches = list(map(lay_out, planted))
    [(ours, beliefs)] = race(lambda: our_bp(batches))
    fields = np.concatenate([np.log(b.odds).ravel() / 2 for b in beliefs])
    assert np.quantile(np.abs(fields - peer["fields"]), 0.99) < 1e-3  # it works in float32
    # PGMax cannot stop a graph early, so compare the time per message.
    ours, theirs = 1e9 * ours / updates(batches, beliefs), 1e9 * peer["seconds"] / (100 * 900_000)
    detail = f"{ours:.2f} against {theirs:.1f} ns per message"
    report("BP, 3000 graphs, n = 100", "PGMax", theirs / ours, detail)


def other_graphs() -> None:
    graphs = {"c = 3": (3, "random"), "degree 7.7": (7.7, "random"), "the lattice": (4, "lattice")}
    batches = [list(map(lay_out, instances(3000, 100, *graph))) for graph in graphs.values()]
    results = race(*(lambda b=b: our_bp(b) for b in batches), rounds=7)
    usual, *others = (1e9 * t / updates(b, r) for b, (t, r) in zip(batches, results, strict=True))
    for name, cost in zip(list(graphs)[1:], others, strict=True):
        detail = f"{cost:.2f} against {usual:.2f} ns per message"
        report(f"BP, {name}", "ours at c = 3", usual / cost, detail)


def large_graph() -> None:
    [slots] = map(lay_out, instances(1, 10**6))
    (ours, beliefs), (theirs, [(fields, _)]) = race(
        lambda: our_bp([slots]), lambda: numpy_bp([slots])
    )
    assert_allclose(np.log(beliefs[0].odds) / 2, fields, atol=1e-6)
    detail = per_message(ours, theirs, updates([slots], beliefs))
    tracemalloc.start()
    repsys.simulate(P, Q, n=10**6, runs=1, max_sweeps=2)
    size = tracemalloc.get_traced_memory()[1] / 3e6
    tracemalloc.stop()
    report(
        "BP, n = 10⁶", "NumPy", theirs / ours, f"{detail}; a cell peaks at {size:.0f} bytes each"
    )


def population() -> None:
    (ours, row), (theirs, (error, rate)), (density, exact) = race(
        lambda: repsys.cavity(P, Q),
        lambda: baselines.population_dynamics(P, Q, 10_000, 5000),
        lambda: repsys.cavity(P, Q, solver="density"),
    )
    for other in ((error, rate), (exact["error"], exact["decay_rate"])):
        assert_allclose([row["error"], row["decay_rate"]], other, atol=0.004)
    detail = f"{ours * 20:.2f} against {theirs * 20:.0f} ns per member and step"
    report("population dynamics", "NumPy, two copies", theirs / ours, detail)
    report("density evolution", "our population", ours / density, f"{density:.3f} s a cell")


def radius() -> None:
    planted, graphs = Planted(P, Q, 100, 3, TOPOLOGIES["random"]), 12
    runs = graphs * WIDTH
    pairs = planted.topology.sample(100, 3, spawn(np.uint64(0), 0, graphs)).repeat(WIDTH, axis=0)
    slots = lay_out(rate(planted, pairs, spawn(np.uint64(1), 0, runs)))
    shared = share_graphs(slots, WIDTH)
    cavity = shared_graph_bp(shared, ASSUMED, 100, 1e-7).cavity
    by_run = cavity.transpose(0, 2, 1).reshape(slots.reverse.shape)
    (ours, radii), (theirs, dense) = race(
        lambda: [spectral_radii(shared, cavity, ASSUMED) for _ in range(100)],
        lambda: baselines.dense_radii(slots, by_run, ASSUMED),
    )
    bias = np.mean(radii) / dense.mean() - 1
    assert abs(bias) < 0.003
    ours, theirs = 1e6 * ours / (100 * runs), 1e6 * theirs / runs
    detail = f"{ours:.1f} against {theirs:.0f} µs an instance; the mean is off by {bias:.2%}"
    report("spectral radius, n = 100", "dense LAPACK", theirs / ours, detail)


def start_up() -> None:
    for arguments in ("--help", f"simulate --p {P} --q {Q}"):
        walls = []
        for _ in range(3):
            began = time.perf_counter()
            command = [sys.executable, "-m", "repsys", *arguments.split()]
            subprocess.run(command, check=True, capture_output=True)
            walls.append(time.perf_counter() - began)
        print(f"| `repsys {arguments}` | | | {min(walls):.2f} s of wall time |")


def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    vectors = "with" if any("avx512f" in line for line in lines) else "without"
    return (
        f"{names[0] if names else platform.machine()}, {vectors} AVX-512, one core; "
        f"Python {platform.python_version()}, NumPy {np.__version__}, numba {numba.__version__}"
    )


BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (small_graphs, pgmax, other_graphs, large_graph, population, radius, start_up)
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"no benchmark {', '.join(unknown)}: choose from {', '.join(BENCHMARKS)}")
    pin_to_one_core()
    print(f"{hardware()}\n\n| Work | Baseline | Speed | Detail |\n|---|---|---|---|")
    for name in names:
        BENCHMARKS[name]()
