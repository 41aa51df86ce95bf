"""One command for each kind of cell, with a flag for each of its parameters."""

import argparse
import json
import signal
from functools import partial
from typing import Any, get_args

from repsys.api import compute
from repsys.cells import KINDS
from repsys.validation import as_flag


def add_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    for kind, cell in KINDS.items():
        parser = commands.add_parser(
            kind, help=cell.__doc__, description=cell.__doc__, allow_abbrev=False
        )
        for name, field in cell.model_fields.items():
            choices = [arg for arg in get_args(field.annotation) if isinstance(arg, str)]
            default = "" if field.is_required() else f" (default: {field.default})"
            parser.add_argument(
                as_flag(name),
                metavar=f"{{{','.join(choices)}}}" if choices else name.upper(),
                help=f"{field.description}{default}",
            )
        parser.add_argument("--json", action="store_true", help="print one JSON object")
        parser.set_defaults(run=partial(_run, kind))


def _run(kind: str, options: argparse.Namespace) -> None:
    parameters = {name: getattr(options, name) for name in KINDS[kind].model_fields}
    handler = signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's would wait for the kernel
    try:
        row = compute(kind, parameters, as_flag)
    finally:
        signal.signal(signal.SIGINT, handler)
    print(json.dumps(row) if options.json else _readable(row, list(parameters)))


def _readable(row: dict[str, Any], parameters: list[str]) -> str:
    lines = [" ".join(f"{name}={row[name]}" for name in parameters), ""]
    for name, value in row.items():
        if name not in parameters and not name.endswith("_se"):
            text = f"{value:.5g}" if isinstance(value, float) else str(value)
            error = row.get(f"{name}_se")
            lines.append(f"{name:<18} {text}" + (f" ± {error:.2g}" if error else ""))
    return "\n".join(lines)
