"""The commands that look after a study's results: `status` and `prune`."""

import argparse
import json
import sys
from collections import Counter, defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from repsys.errors import InputError

if TYPE_CHECKING:
    from repsys.pipeline.plan import Plan


def add_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    status = commands.add_parser("status", help="show each study's cells, done and to do")
    status.set_defaults(run=_status)
    prune = commands.add_parser("prune", help="delete the stored cells that no study uses")
    prune.add_argument("--yes", action="store_true", help="delete without asking")
    prune.set_defaults(run=_prune)
    for parser in (status, prune):
        many: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
        parser.add_argument("--configfile", metavar="FILE", help="as for snakemake", **many)
        parser.add_argument("--config", metavar="KEY=VALUE", help="as for snakemake", **many)


def _plan(options: argparse.Namespace) -> "Plan":
    from repsys.pipeline.config import load_config
    from repsys.pipeline.plan import Plan

    if not Path("config.yaml").is_file():
        raise InputError("there is no config.yaml here: run this in the project's folder")
    plan = Plan(load_config(options.configfile, options.config))
    plan.check()
    return plan


def _status(options: argparse.Namespace) -> None:
    plan = _plan(options)
    pace = _pace(plan)
    width = max(map(len, ["all, shared cells once", *plan.rows]))
    print(f"{'study':<{width}}  {'done':>8}  {'to do':>8}  CPU time left")
    for name, rows in [*plan.rows.items(), ("all, shared cells once", list(plan.cells.items()))]:
        cells = dict(rows)
        left = [cell for key, cell in cells.items() if key in plan.missing]
        seconds = sum(cell.seconds() * pace[cell.engine()] for cell in left)
        estimate = f"about {_duration(seconds)}" if left else "-"
        print(f"{name:<{width}}  {len(cells) - len(left):>8}  {len(left):>8}  {estimate}")


def _pace(plan: "Plan") -> dict[tuple[str, str], float]:
    """Measured over modelled time, for each engine. A prior of 10 s absorbs start-up costs."""
    measured: dict[tuple[str, str], float] = defaultdict(lambda: 10.0)
    modelled = measured.copy()
    for key, cell in plan.cells.items():
        if key in plan.records:
            measured[cell.engine()] += json.loads(plan.records[key])["seconds"]
            modelled[cell.engine()] += cell.seconds()
    return defaultdict(lambda: 1.0, {name: measured[name] / modelled[name] for name in measured})


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def _prune(options: argparse.Namespace) -> None:
    plan = _plan(options)
    waste = plan.store.waste(plan.cells)
    if not waste:
        print("Nothing to prune.")
        return
    kinds = Counter(json.loads(record)["kind"] for file in waste for record in file.unused)
    megabytes = sum(file.size for file in waste) / 1e6
    print(f"Pruning will delete {megabytes:.2f} MB from {plan.store.folder}:")
    for kind, count in sorted(kinds.items()):
        print(f"  {count} {kind} cells that no study of this config uses")
    if damaged := sum(file.damaged for file in waste):
        print(f"  {damaged} damaged records")
    if not (options.yes or (sys.stdin.isatty() and input("Delete them? [y/N] ").lower() == "y")):
        print("Nothing deleted. To delete, add --yes.")
        return
    plan.store.prune(waste, plan.cells)
    print("Deleted.")
