"""Notes, warnings and refusals for the user, on standard error.

`repsys run` hides Snakemake's log behind a progress bar, but shows each note and warning.
"""

import io
import sys

PREFIXES = ("repsys: note: ", "repsys: warning: ")
REFUSED = 2  # the exit status after bad input


def note(text: str) -> None:
    _write(PREFIXES[0], text)


def warn(text: str) -> None:
    _write(PREFIXES[1], text)


def refuse(error: Exception) -> int:
    """Print the error, and return the exit status that goes with it."""
    print(f"repsys: error: {error}", file=sys.stderr)
    return REFUSED


def accept_any_text() -> None:
    """Keep a Greek letter from ending the program where the output's encoding lacks it.

    A file or a pipe gets UTF-8, where Windows would choose a code page. A terminal keeps its
    encoding, and shows an escape for what it cannot show.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def _write(prefix: str, text: str) -> None:
    for line in text.splitlines():
        print(prefix + line, file=sys.stderr, flush=True)
