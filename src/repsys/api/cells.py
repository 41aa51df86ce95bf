"""One cell from Python or the command line, through the code that the pipeline uses."""

from collections.abc import Callable, Mapping
from typing import Any

from repsys.cells import Cell
from repsys.cells.user_input import attach, kind_for
from repsys.support.progress import shown
from repsys.support.validation import validate

Row = dict[str, Any]


def cell_from(kind: str, parameters: Mapping[str, Any], place: Callable[[str], str] = str) -> Any:
    """The validated cell. `place` says how an error names a parameter."""
    values = attach(kind, parameters, place)
    return validate(kind_for(kind, values), values, place)


def compute(cell: Cell) -> Row:
    """A row of a study's table: all the parameters, then all the results."""
    with shown(cell.kind):
        row = cell.parameters() | cell.compute()
    return {name: str(value) if isinstance(value, str) else value for name, value in row.items()}
