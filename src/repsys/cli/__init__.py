"""The `repsys` command. Heavy libraries load only once a command needs them."""

import argparse
import os
import sys
from collections.abc import Sequence

from repsys.cli import cells, ratings, study
from repsys.errors import InputError
from repsys.release import VERSION


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    parser = argparse.ArgumentParser(
        prog="repsys",
        description="Belief propagation and the cavity method for reputation systems.",
        epilog="example: repsys init my-study --minimal && cd my-study && repsys run",
    )
    parser.add_argument("--version", action="version", version=f"repsys {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    study.add_commands(commands)
    cells.add_commands(commands, chosen=words[:1])
    ratings.add_commands(commands)
    options, others = parser.parse_known_args(words)
    if "others" in options:
        options.others = others
    elif others:
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    try:
        status = options.run(options)
        sys.stdout.flush()
        return status or 0
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (InputError, OSError) as error:
        print(f"repsys: error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
