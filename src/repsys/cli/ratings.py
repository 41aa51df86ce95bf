"""The commands for rating files."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, get_args, get_origin

from pydantic import BaseModel

from repsys.ratings.options import GenerateOptions, InferOptions
from repsys.validation import as_flag, validate

if TYPE_CHECKING:
    import pandas as pd


def add_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    """Add `infer` and `generate`."""
    infer = commands.add_parser(
        "infer",
        help="infer reputations from a rating file",
        description="Infer who is reliable from rows of rater, ratee and rating.",
    )
    infer.add_argument("file", type=Path, metavar="FILE", help="CSV, edge list, gzip or Parquet")
    _add_flags(infer, InferOptions)
    infer.set_defaults(run=_infer)

    generate = commands.add_parser(
        "generate",
        help="write planted ratings and their true labels",
        description="Draw reputations and ratings from the paper's model on a random graph.",
    )
    _add_flags(generate, GenerateOptions)
    generate.add_argument("--labels", type=Path, help="write the true labels to this file")
    generate.set_defaults(run=_generate)


def _add_flags(parser: argparse.ArgumentParser, options: type[BaseModel]) -> None:
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        help="a .csv or .parquet file (default: CSV on standard output)",
    )
    for name, field in options.model_fields.items():
        details: dict[str, Any] = {"help": field.description, "default": argparse.SUPPRESS}
        if field.annotation is bool:
            details["action"] = "store_true"
        elif field.default is not None:
            details["help"] += f" (default: {field.default})"
        for kind in (field.annotation, *get_args(field.annotation)):
            if get_origin(kind) is Literal:
                details["choices"] = get_args(kind)
        parser.add_argument(as_flag(name), **details)


def _given(arguments: argparse.Namespace, options: type[BaseModel]) -> dict[str, Any]:
    return {name: value for name, value in vars(arguments).items() if name in options.model_fields}


def _infer(arguments: argparse.Namespace) -> None:
    options = validate(InferOptions, _given(arguments, InferOptions), as_flag)

    from repsys.ratings.infer import infer
    from repsys.ratings.summary import render_summary
    from repsys.ratings.writing import check_destination

    if arguments.output:
        check_destination(arguments.output, arguments.file, options.labels)
    result = infer(arguments.file, **options.model_dump())
    try:
        _write(result.table, arguments.output, summary=result.summary)
    finally:  # the warnings matter even if `head` stops reading
        sys.stderr.write(render_summary(result.summary))


def _generate(arguments: argparse.Namespace) -> None:
    options = validate(GenerateOptions, _given(arguments, GenerateOptions), as_flag)

    from repsys.ratings.generate import generate
    from repsys.ratings.writing import check_destination

    if arguments.output:
        check_destination(arguments.output)
    if arguments.labels:
        check_destination(arguments.labels, arguments.output)
    ratings, labels = generate(**options.model_dump())
    if arguments.labels:
        _write(labels, arguments.labels)
    _write(ratings, arguments.output)


def _write(table: "pd.DataFrame", path: Path | None, **metadata: object) -> None:
    from repsys.ratings.writing import write_csv, write_table

    if path:
        write_table(table, path, **metadata)
    else:
        write_csv(table, sys.stdout.buffer)
        sys.stdout.flush()
