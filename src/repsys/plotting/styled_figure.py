"""A Matplotlib figure that keeps our style wherever it is drawn, and that a notebook can show.

This is the only module here that imports Matplotlib at the top, so import it inside functions.
"""

import io
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from repsys.plotting.pointing import Layer
from repsys.plotting.style import our_style


class StyledFigure(Figure):
    """Matplotlib reads many settings only as it draws or saves, so both happen in our style."""

    layers: Sequence[Layer] = ()  # what its panels have drawn

    def draw(self, renderer: Any) -> None:
        with our_style():
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with our_style():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=120)
        return picture.getvalue()

    def _ipython_display_(self) -> None:
        """Show the figure in a notebook, and close it so that pyplot does not show it again."""
        shown = {"image/png": self._repr_png_(), "text/plain": repr(self)}
        sys.modules["IPython.display"].display(shown, raw=True)
        if self.canvas.manager is not None:
            sys.modules["matplotlib.pyplot"].close(self)


def show_at_end_of_cell(figure: Figure) -> None:
    """In a notebook, hand the figure to pyplot, which shows it at `plt.show()` or the cell's end.

    Elsewhere pyplot would open a window, and keep every figure of a loop in memory.
    """
    if "ipykernel" not in sys.modules:
        return
    import matplotlib.pyplot as plt

    if "inline" in plt.get_backend():
        with warnings.catch_warnings():
            # The warning is needless here, as the notebook closes each figure that it has shown.
            warnings.filterwarnings("ignore", r"More than \d+ figures")
            plt.figure(FigureClass=lambda **_: figure)  # type: ignore[arg-type]
