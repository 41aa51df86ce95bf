"""The `repsys` command. Heavy libraries load only once a command needs them."""

import argparse
import os
import sys
from collections.abc import Sequence

from repsys.cli import cells, ratings, study
from repsys.errors import InputError
from repsys.release import VERSION


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="repsys",
        description="Belief propagation and the cavity method for reputation systems.",
    )
    parser.add_argument("--version", action="version", version=f"repsys {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for group in (cells, ratings, study):
        group.add_commands(commands)
    options = parser.parse_args(arguments)
    try:
        options.run(options)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        print(f"repsys: error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
