"""Telling a Python user what was doubtful in their input."""

import warnings
from collections.abc import Iterable


def warn(notes: Iterable[str], frames: int = 1) -> None:
    """Raise Python's warnings for those of a cell's notes that are warnings.

    They point at the user's line, which lies beyond this many `frames` of ours.
    """
    for note in dict.fromkeys(notes):
        if note.startswith("warning: "):
            warnings.warn(note.removeprefix("warning: "), stacklevel=2 + frames)
