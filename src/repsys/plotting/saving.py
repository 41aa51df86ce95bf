"""From tables on disk to a figure on disk."""

import importlib
from pathlib import Path

import matplotlib as mpl

from repsys.files import atomic_path
from repsys.pipeline.tables import read_table
from repsys.plotting.style import RC


def draw_and_save(module: str, function: str, tables: list[Path], outputs: list[Path]) -> None:
    draw = getattr(importlib.import_module(module), function)
    with mpl.rc_context(RC):
        figure = draw(*map(read_table, tables))
        for path in outputs:
            path.parent.mkdir(parents=True, exist_ok=True)
            undated = {"CreationDate": None} if path.suffix == ".pdf" else None
            with atomic_path(path) as partial:
                figure.savefig(partial, format=path.suffix[1:], metadata=undated)
