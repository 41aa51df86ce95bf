"""The commands of a study folder: `init`, `run`, `status` and `prune`."""

import argparse
from pathlib import Path

_OTHERS = "Other arguments are Snakemake's, such as --config and --replace-workflow-config."


def add_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    init = commands.add_parser(
        "init",
        help="start a study folder",
        description="Write a config, its schema, a Snakefile and the cluster profiles. "
        "A file that exists is left as it is.",
        epilog="example: repsys init my-study --minimal",
    )
    init.add_argument("folder", nargs="?", default=".", type=Path, metavar="DIR")
    init.add_argument("--minimal", action="store_true", help="one small study, not the paper's")
    init.set_defaults(run=_init)

    run = commands.add_parser(
        "run",
        help="compute the folder's config.yaml, or else the paper",
        usage="repsys run [TARGET ...] [options]",
        description="Bring tables, figures and the report up to date. A target is a file in the "
        f"results folder; the default is all of them. {_OTHERS}",
        epilog="example: repsys run --preset smoke --cores 4",
        allow_abbrev=False,
    )
    run.add_argument("-c", "--cores", help="how many cores to use (default: all)")
    run.set_defaults(run=_run)

    status = commands.add_parser(
        "status",
        help="count each study's cells, done and to do",
        description=f"Count the cells, and estimate the CPU time left. {_OTHERS}",
        epilog="example: repsys status --config seed=2",
        allow_abbrev=False,
    )
    status.set_defaults(run=_status)

    prune = commands.add_parser(
        "prune",
        help="delete the stored cells that no study uses",
        description=f"Say which stored cells this config cannot use, and why. {_OTHERS}",
        epilog="example: repsys prune --preset fine --yes",
        allow_abbrev=False,
    )
    prune.add_argument("--yes", action="store_true", help="delete without asking")
    prune.set_defaults(run=_prune)

    for parser in (run, status, prune):
        parser.add_argument(
            "--preset", choices=["smoke", "fine"], help="a quick sketch, or grids twice as fine"
        )
        parser.add_argument(
            "--profile", metavar="{slurm,generic,PATH}", help="Snakemake's settings for a cluster"
        )
        parser.add_argument(
            "--configfile",
            nargs="+",
            default=[],
            type=Path,
            metavar="FILE",
            help="merge these into config.yaml",
        )
        parser.add_argument(
            "-d", "--directory", type=Path, metavar="DIR", help="the study folder (default: this)"
        )
        parser.set_defaults(others=[])


def _init(options: argparse.Namespace) -> None:
    from repsys.pipeline.running.scaffold import scaffold

    files = list(scaffold(options.folder, options.minimal))
    for path, is_new in files:
        print(f"{'wrote' if is_new else 'kept '} {path}")
    print(f"Edit {files[0][0]}, then call `repsys run` in that folder.")


def _run(options: argparse.Namespace) -> int:
    from repsys.cli.invocation import invocation
    from repsys.cli.running import run

    with invocation(options) as call:
        return run(call)


def _status(options: argparse.Namespace) -> None:
    from repsys.cli.upkeep import status, with_plan

    with_plan(options, status)


def _prune(options: argparse.Namespace) -> None:
    from repsys.cli.upkeep import prune, with_plan

    with_plan(options, lambda plan: prune(plan, options.yes))
