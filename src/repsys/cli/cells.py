"""One command for each kind of cell, with a flag for each of its parameters."""

import argparse
import json
import signal
import sys
from contextlib import redirect_stdout
from functools import partial
from typing import TYPE_CHECKING, Any

from repsys.cli.flags import add_flags, given, user_functions
from repsys.support.validation import as_flag

if TYPE_CHECKING:
    from repsys.cells import Cell

# Each kind's line in the command list, and its example. Listing them must not load the science.
KIND_HELP = {
    "simulate": ("run inference on planted networks", "--p 0.9 --q 0.7 --adversary collusion"),
    "cavity": ("solve the theory of an infinite network", "--p 0.85 --q 0.6 --solver density"),
    "spectrum": ("average the spectral radius of BP's Jacobian", "--p 0.85 --q 0.6 --n 200"),
    "boundary": ("locate a phase boundary", "--p 0.8 --q 0.6 --along p_hat"),
    "learn": ("learn p and q from planted ratings", "--p 0.9 --q 0.6 --p-hat 0.7 --runs 3"),
}


def add_commands(
    commands: "argparse._SubParsersAction[argparse.ArgumentParser]", words: list[str]
) -> None:
    """Add each kind's command. Only the one that the words begin with gets its flags."""
    for kind, (summary, example) in KIND_HELP.items():
        epilog = f"example: repsys {kind} {example}"
        parser = commands.add_parser(kind, help=summary, epilog=epilog, allow_abbrev=False)
        if words[:1] == [kind]:
            _add_flags(parser, kind, words)


def _add_flags(parser: argparse.ArgumentParser, kind: str, words: list[str]) -> None:
    from repsys.cells.user_input import kind_for

    functions = user_functions(kind, words)
    model = kind_for(kind, functions)
    parser.description = model.__doc__
    add_flags(parser, model.model_fields)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(run=partial(_run, kind, model.model_fields, functions))


def _run(
    kind: str, fields: dict[str, Any], functions: dict[str, Any], options: argparse.Namespace
) -> None:
    from repsys.api.cells import cell_from, compute

    handler = signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's would wait for the kernel.
    try:
        with redirect_stdout(sys.stderr):  # What a user's function prints is not our output.
            cell = cell_from(kind, given(options, fields) | functions, as_flag)
            for note in cell.notes():
                print(note)
            row = compute(cell)
    finally:
        signal.signal(signal.SIGINT, handler)
    print(json.dumps(row) if options.json else _readable(row, cell))


def _readable(row: dict[str, Any], cell: "Cell") -> str:
    """The parameters on one line, less the options of pieces not in use, and then the results."""
    parameters = cell.parameters()
    unused = {
        option
        for option, (piece, takers) in cell.options.items()
        if takers and parameters[piece] not in takers
    }
    shown = [name for name in parameters if name not in unused and row[name] is not None]
    lines = [" ".join(f"{name}={row[name]}" for name in shown), ""]
    for name, value in row.items():
        if name not in parameters and not name.endswith("_se") and value is not None:
            text = f"{value:.5g}" if isinstance(value, float) else str(value)
            error = row.get(f"{name}_se")
            lines.append(f"{name:<18} {text}" + (f" ± {error:.2g}" if error else ""))
    return "\n".join(lines)
