"""Where a finished run's time and memory went: `python benchmarks/default_run.py CPU_SECONDS`.

Run it in the project's folder after one run from scratch, whose user + system time you pass.
"""

import cProfile
import heapq
import json
import pstats
import sys
from collections import defaultdict

import pandas as pd

from repsys.cells import Cell
from repsys.pipeline.blocks import block_seconds, split
from repsys.pipeline.config import load_config
from repsys.pipeline.plan import Plan


def stages(plan: Plan) -> pd.DataFrame:
    """Snakemake's benchmark of each job."""
    files = sorted(plan.layout.results.glob("logs/*/*.tsv"))
    jobs = pd.concat(pd.read_csv(path, sep="\t").assign(rule=path.parent.name) for path in files)
    return jobs.astype({"max_rss": float})


def compiled_share(cells: list[Cell]) -> float:
    """The share of some cells' time that a profile finds inside numba kernels."""
    cells[0].compute()
    with cProfile.Profile() as profile:
        for cell in cells:
            cell.compute()
    kernels = {
        (value.py_func.__code__.co_filename, value.py_func.__name__)
        for name, module in sys.modules.items()
        if name.startswith("repsys")
        for value in vars(module).values()
        if hasattr(value, "py_func")
    }
    own = {place: times[2] for place, times in pstats.Stats(profile).stats.items()}
    return sum(t for (file, _, name), t in own.items() if (file, name) in kernels) / sum(
        own.values()
    )


def makespan(jobs: list[float], cores: int) -> float:
    finish = [0.0] * cores
    for seconds in sorted(jobs, reverse=True):
        heapq.heapreplace(finish, finish[0] + seconds)
    return max(finish)


def main(total: float) -> None:
    plan = Plan(load_config([], []))
    jobs = stages(plan)
    seconds = {key: json.loads(plan.records[key])["seconds"] for key in plan.cells}
    print(
        jobs.groupby("rule")
        .agg(jobs=("s", "size"), wall=("s", "sum"), longest=("s", "max"), MB=("max_rss", "max"))
        .round(1)
    )

    by_engine = defaultdict(list)
    for key, cell in plan.cells.items():
        by_engine[cell.engine()[0]].append(key)
    inside = 0.0
    for engine, keys in by_engine.items():
        spent = sum(seconds[key] for key in keys)
        share = compiled_share([plan.cells[key] for key in sorted(keys)[: 2 + len(keys) // 50]])
        inside += spent * share
        print(f"{engine}: {len(keys)} cells, {spent:.0f} s, {share:.0%} of it in kernels")
    print(f"in cells: {sum(seconds.values()) / total:.0%}; in kernels: {inside / total:.0%}")
    extra = [
        key
        for key, studies in plan.users.items()
        if not any(
            name.startswith("fig") and set(studies) & set(entry.tables)
            for name, entry in plan.figures.items()
        )
    ]
    print(f"cells that only extra figures and claims use: {sum(map(seconds.get, extra)):.0f} s")

    modelled = sum(cell.seconds() for cell in plan.cells.values())
    blocks = split(plan.cells, plan.users, block_seconds(modelled, 32, on_cluster=False), None)
    wall = jobs.groupby("rule").s
    start_up = (wall.sum()["compute"] - sum(seconds.values())) / wall.size()["compute"]
    computing = makespan([start_up + sum(map(seconds.get, block.cells)) for block in blocks], 32)
    others = sum(wall.max()[rule] for rule in ("compile", "table", "figure"))
    print(
        f"32 cores, estimated: {computing:.0f} s for {len(blocks)} blocks, {others:.0f} s besides"
    )


if __name__ == "__main__":
    main(float(sys.argv[1]))
