"""How a user's own method, topology or adversary, and its options, appear in a table."""

from collections.abc import Collection
from functools import cache
from typing import Any

from repsys.cells import Cell
from repsys.inference.methods import METHODS
from repsys.model.adversaries import ADVERSARIES
from repsys.model.topologies import TOPOLOGIES
from repsys.plotting.types import Table

# The columns that can name a user's function, each with the names that are ours.
BUILT_IN: dict[str, Collection[str]] = {
    "method": {*METHODS},
    "topology": {*TOPOLOGIES, "file"},
    "adversary": {*ADVERSARIES, "none", "custom"},
}
# Most results are known by the standard error beside them. These columns have none, and neither
# are they options: the first three are results, and `repsys.stored_cells` adds the rest.
_NO_OPTIONS = {"majority_error", "majority_formula", "phase", "kind", "seconds", "code", "version"}
ROW_NUMBER = "_row"  # the column that pointing.py adds. No option begins with an underscore


def is_own_function(column: str, value: Any) -> bool:
    return column in BUILT_IN and isinstance(value, str) and value not in BUILT_IN[column]


def function_name(value: str) -> str:
    """The "votes" of "mine.py:votes"."""
    name = value.rpartition(":")[2]
    return name if name.isidentifier() else value


def own_options(rows: Table, kind: type[Cell]) -> list[str]:
    """The columns that hold options of users' functions, if the rows name any such function."""
    columns = tuple(rows.columns.tolist())
    unknown = _unknown(columns, kind)
    if unknown and any(
        is_own_function(column, value)
        for column in BUILT_IN
        if column in columns
        for value in set(rows[column].tolist())
    ):
        return list(unknown)
    return []


@cache
def _unknown(columns: tuple[Any, ...], kind: type[Cell]) -> tuple[str, ...]:
    """The columns that are neither the kind's parameters nor results."""
    known = {*kind.model_fields, *kind.plotted, *_NO_OPTIONS, ROW_NUMBER}
    return tuple(
        name
        for name in columns
        if isinstance(name, str) and name not in known
        if f"{name}_se" not in columns and not name.endswith(("_se", "_sd", "_other"))
    )
