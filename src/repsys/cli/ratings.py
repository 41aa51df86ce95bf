"""The commands for rating files: `infer`, `compare` and `generate`.

Each imports its libraries only once it runs, so that `--help` and a wrong flag answer at once.
"""

import argparse
import sys
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from pydantic import BaseModel

from repsys.cli.flags import add_flags, given, user_functions
from repsys.ratings.options import CompareOptions, GenerateOptions, InferOptions
from repsys.reading.options import ReadOptions
from repsys.support.errors import InputError
from repsys.support.validation import as_flag, validate

if TYPE_CHECKING:
    import pandas as pd

Options = TypeVar("Options", bound=BaseModel)
_TO_TABLE = "a .csv or .parquet file (default: CSV on standard output)"


def add_commands(
    commands: "argparse._SubParsersAction[argparse.ArgumentParser]", words: list[str]
) -> None:
    """Add `infer`, `compare` and `generate`."""

    def add(
        run: Callable[[argparse.Namespace], None],
        options: type[BaseModel],
        summary: str,
        output: str,
        example: str,
    ) -> argparse.ArgumentParser:
        name = run.__name__.removeprefix("_")
        parser = commands.add_parser(
            name,
            help=summary,
            description=run.__doc__,
            epilog=f"example:\n  repsys {name} {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        parser.set_defaults(run=run)
        parser.add_argument("-o", "--output", type=Path, help=output)
        _add_flags(parser, options)
        return parser

    add(
        _infer,
        InferOptions,
        "infer reputations from a rating file",
        _TO_TABLE,
        "ratings.csv -o reputations.csv --plot reputations.png",
    ).add_argument("--plot", type=Path, help="draw the result to a .png, .pdf or .svg file")
    add(
        _compare,
        CompareOptions,
        "find which score to believe on a rating file",
        "also write the table to a .csv or .parquet file",
        "ratings.csv --time timestamp",
    )
    generating = add(
        _generate,
        GenerateOptions,
        "write planted ratings and their true labels",
        _TO_TABLE,
        "--n 10000 -o ratings.csv --labels labels.csv",
    )
    generating.add_argument("--labels", type=Path, help="write the true labels to this file")
    if words[:1] == ["generate"]:
        _add_planting_flags(generating, words)


def _add_planting_flags(parser: argparse.ArgumentParser, words: list[str]) -> None:
    """Add the choices that `simulate` has for planting. Listing them loads the science."""
    from repsys.cells.simulate import PLANTING, Simulate
    from repsys.cells.user_input import kind_for

    functions = user_functions("simulate", words)
    others = (Simulate.model_fields.keys() - PLANTING) | GenerateOptions.model_fields.keys()
    fields = kind_for("simulate", functions).model_fields
    fields = {name: field for name, field in fields.items() if name not in others}
    add_flags(parser.add_argument_group("other networks and adversaries"), fields)
    parser.set_defaults(planting=fields, functions=functions)


def _add_flags(parser: argparse.ArgumentParser, options: type[BaseModel]) -> None:
    """Add a flag for each option. Those for reading the file get their own group in the help."""
    if issubclass(options, ReadOptions):
        forms = "a table or a graph file, plain or compressed; - for standard input"
        parser.add_argument("file", metavar="FILE", help=forms)
    fields = options.model_fields
    of_reading = {name: fields[name] for name in fields if name in ReadOptions.model_fields}
    add_flags(parser.add_argument_group("reading the file"), of_reading)
    add_flags(parser, {name: fields[name] for name in fields if name not in of_reading})


def _parse_options(arguments: argparse.Namespace, options: type[Options]) -> Options:
    """The validated options from the command line."""
    if sum(vars(arguments).get(key) == "-" for key in ("file", "labels", "trusted")) > 1:
        raise InputError("only one file can be standard input")
    return validate(options, given(arguments, options.model_fields), as_flag)


def _infer(arguments: argparse.Namespace) -> None:
    """Judge each entity good, bad or undecided, and score it with a model of the raters."""
    options = _parse_options(arguments, InferOptions)

    from repsys.ratings.infer import infer
    from repsys.ratings.summary import render_summary
    from repsys.ratings.writing import PICTURES, check_destination, write_plot

    inputs = Path(arguments.file), *options.files()
    if arguments.output:
        check_destination(arguments.output, *inputs)
    if arguments.plot:
        check_destination(arguments.plot, *inputs, suffixes=PICTURES)
    result = infer(arguments.file, **options.model_dump())
    try:
        _write(result.table, arguments.output, summary=result.summary)
    finally:  # The summary and the plot are still due if a reader such as `head` closes the pipe.
        sys.stderr.write(render_summary(result.summary))
        if arguments.plot:
            write_plot(result.table, result.summary, arguments.plot)


def _compare(arguments: argparse.Namespace) -> None:
    """Hold out some ratings, and see how well each model and simple score predicts them."""
    options = _parse_options(arguments, CompareOptions)

    from repsys.ratings.compare import compare
    from repsys.ratings.summary import render_comparison
    from repsys.ratings.writing import check_destination

    if arguments.output:
        check_destination(arguments.output, Path(arguments.file), *options.files())
    result = compare(arguments.file, **options.model_dump())
    if arguments.output:
        _write(result.table, arguments.output, summary=result.summary)
    sys.stdout.write(render_comparison(result.table, result.summary))


def _generate(arguments: argparse.Namespace) -> None:
    """Draw reputations and ratings from the paper's model, or on another network."""
    from repsys.ratings.generate import planted_tables
    from repsys.ratings.writing import check_destination

    parameters = given(arguments, GenerateOptions.model_fields | arguments.planting)
    graph = Path(parameters["graph"]) if "graph" in parameters else None
    if arguments.output:
        check_destination(arguments.output, graph)
    if arguments.labels:
        check_destination(arguments.labels, arguments.output, graph)
    with redirect_stdout(sys.stderr):  # What a user's function prints is not our output.
        ratings, labels, notes = planted_tables(parameters | arguments.functions, as_flag)
        for note in notes:
            print(note)
    if arguments.labels:
        _write(labels, arguments.labels)
    _write(ratings, arguments.output)


def _write(table: "pd.DataFrame", path: Path | None, **metadata: object) -> None:
    """Write the table to `path`, or as CSV to standard output if there is none."""
    from repsys.ratings.writing import write_csv, write_table

    if path:
        write_table(table, path, **metadata)
    else:
        write_csv(table, sys.stdout.buffer)
        sys.stdout.flush()
