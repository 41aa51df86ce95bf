"""`repsys status` and `repsys prune`."""

import argparse
import sys
from collections import defaultdict
from collections.abc import Callable

from repsys.cli.invocation import invocation
from repsys.pipeline.config.loading import own_files
from repsys.pipeline.planning.plan import Plan
from repsys.pipeline.planning.pruning import Pruning
from repsys.pipeline.store.keys import main_piece_of
from repsys.pipeline.store.locks import locked
from repsys.support import console, progress
from repsys.support.errors import InputError

_ALL = "all, shared cells once"


def with_plan(options: argparse.Namespace, action: Callable[[Plan], None]) -> None:
    """Call `action` with the plan of the study folder that the options name."""
    with invocation(options) as call:
        for target in call.parsed.targets or []:
            # A config given as a target is not read, so `prune` would delete that config's cells.
            if target.endswith((".yaml", ".yml", ".json")):
                raise InputError(f"{target}: a config goes after --configfile")
        if call.parsed.dryrun:  # Snakemake's -n, which must keep `prune` from deleting too
            options.yes = False
        plan = Plan(call.config)
        is_study = own_files() or options.configfile or plan.store.folder.exists()
        if not is_study:
            raise InputError("there is no config.yaml here, nor any result: go to a study's folder")
        plan.check()
        action(plan)


def status(plan: Plan) -> None:
    for study in plan.config.studies:
        for note in plan.notes(study):
            console.note(note)
    pace = _pace(plan)
    studies = {name: dict(plan.rows(name)) for name in plan.config.studies} | {_ALL: plan.cells}
    width = max(map(len, studies))
    print(f"{'study':<{width}}  {'done':>8}  {'to do':>8}  {'CPU time left':<13}  {'older':>8}")
    for study, cells in studies.items():
        left = [cell for name, cell in cells.items() if name in plan.missing]
        seconds = sum(cell.seconds() * pace[main_piece_of(cell)] for cell in left)
        estimate = f"about {progress.duration(seconds)}" if left else "-"
        counts = f"{len(cells) - len(left):>8}  {len(left):>8}"
        print(f"{study:<{width}}  {counts}  {estimate:<13}  {len(plan.older & cells.keys()):>8}")
    if plan.older:
        print(
            f"{len(plan.older)} cells come from an older revision of their code. They are valid "
            "samples; `--config recompute=older` refreshes them."
        )


def _pace(plan: Plan) -> dict[str, float]:
    """The ratio of measured to estimated CPU time, for each main piece.

    Both sums start at 10 s, so that the start-up costs of a few cells do not distort it.
    """
    measured: dict[str, float] = defaultdict(lambda: 10.0)
    modelled = measured.copy()
    for name in plan.stored.keys() - plan.older:
        cell = plan.cells[name]
        measured[main_piece_of(cell)] += plan.lookup.record(plan.stored[name])["seconds"]
        modelled[main_piece_of(cell)] += cell.seconds()
    return defaultdict(lambda: 1.0, {name: measured[name] / modelled[name] for name in measured})


def prune(plan: Plan, yes: bool) -> None:
    if not plan.store.files():
        print("Nothing to prune.")
        return
    with locked(plan.results_folder, "store"):
        pruning = Pruning(plan)
        if not pruning.reasons:
            print("Nothing to prune.")
            return
        print(f"Pruning will delete {pruning.size / 1e6:.2f} MB from {plan.store.folder}:")
        for reason, count in sorted(pruning.reasons.items()):
            print(f"  {count} {reason}")
        if yes or _user_agrees("Delete them?"):
            pruning.carry_out()
            print("Deleted.")
        else:
            print("Nothing deleted. To delete, add --yes.")


def _user_agrees(question: str) -> bool:
    try:
        return sys.stdin.isatty() and input(f"{question} [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        return False
