"""The `repsys` command, with a module for each group of subcommands.

It may import every other package, and loads heavy libraries only once a command needs them.
"""

import argparse
import difflib
import os
import re
import sys
from collections.abc import Sequence

from repsys.cli import cells, ratings, study
from repsys.provenance.release import VERSION
from repsys.support import console
from repsys.support.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    console.accept_any_text()
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        options = _parse(words)
        status = options.run(options)
        sys.stdout.flush()
        return status or 0
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        return console.refuse(error)
    except KeyboardInterrupt:
        return 130
    return 0


def build_parser(
    words: list[str],
) -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """The parser for these words, and that of each command."""
    parser = argparse.ArgumentParser(
        prog="repsys",
        description="Belief propagation and the cavity method for reputation systems.",
        epilog="example: repsys init my-study --minimal && cd my-study && repsys run",
    )
    parser.add_argument("--version", action="version", version=f"repsys {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    study.add_commands(commands)
    cells.add_commands(commands, words)
    ratings.add_commands(commands, words)
    return parser, commands.choices


def _parse(words: list[str]) -> argparse.Namespace:
    parser, commands = build_parser(words)
    if not words:
        parser.exit(console.REFUSED, parser.format_help())
    options, others = parser.parse_known_args(words)
    if "others" in options:
        options.others = others
    elif others:
        _refuse(others, commands.get(words[0], parser))
    return options


def _refuse(words: list[str], command: argparse.ArgumentParser) -> None:
    """Exit on unknown arguments, and suggest the flag that was probably meant."""
    flags = set(re.findall(r"--[\w-]+", command.format_help()))
    nearest = difflib.get_close_matches(words[0].partition("=")[0], flags, n=1, cutoff=0.8)
    hint = f"did you mean {nearest[0]}?" if nearest else f"see `{command.prog} --help`"
    command.exit(2, f"repsys: error: unrecognized arguments: {' '.join(words)}; {hint}\n")
