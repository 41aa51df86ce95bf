"""From tables to a figure on disk."""

from collections.abc import Callable
from pathlib import Path

from repsys.plotting.style import our_style
from repsys.plotting.types import Figure, Table
from repsys.support.files import atomic_path


def save(draw: Callable[..., Figure], tables: list[Table], outputs: list[Path]) -> Figure:
    """Draw in our style, write each output in the format of its suffix, and return the figure."""
    with our_style():
        figure = draw(*tables)
        # Fix the layout now, or Matplotlib would compute it again for each file.
        if layout := figure.get_layout_engine():
            layout.execute(figure)
            figure.set_layout_engine(None)
        for path in outputs:
            path.parent.mkdir(parents=True, exist_ok=True)
            undated = {"CreationDate": None} if path.suffix == ".pdf" else None
            with atomic_path(path) as partial:
                figure.savefig(partial, format=path.suffix[1:], metadata=undated)
    return figure
