"""The shell command that computes one row of a study's table again."""

import shlex
from typing import Any

from repsys.cells import KINDS
from repsys.plotting.rows import TRUTH, default, parameters, values
from repsys.plotting.types import Table
from repsys.support.validation import as_flag

_SET_BY_A_GRAPH = ("n", "degree", "topology")


def commands(kind: str, table: Table) -> list[str]:
    """A command for each row. It gives the seed, and each parameter that is not at its default."""
    names = parameters(table)
    usual = {name: None if name == "seed" else default(KINDS[kind], name) for name in names}
    found = []
    for cell in zip(*(values(table, name) for name in names), strict=True):
        row = dict(zip(names, cell, strict=True))
        implied = usual | {name: row[truth] for name, truth in TRUTH.items()}
        if row.get("graph") is not None:
            implied |= {name: row[name] for name in _SET_BY_A_GRAPH}
        given = {name: it for name, it in row.items() if it is not None and it != implied[name]}
        words = (word for name, value in given.items() for word in _flag(name, value))
        found.append(shlex.join(["repsys", kind, *words]))
    return found


def _flag(name: str, value: Any) -> list[str]:
    if isinstance(value, bool):
        return [as_flag(name if value else f"no_{name}")]
    # pandas turns a column of whole numbers into floats if it has a null.
    text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
    return [f"{as_flag(name)}={text}"] if text.startswith("-") else [as_flag(name), text]
