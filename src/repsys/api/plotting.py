"""`repsys.plot`: a study's table as a Matplotlib figure."""

import io
from typing import TYPE_CHECKING

from repsys.support.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def plot(table: "pd.DataFrame") -> "Figure":
    """The pipeline's plot of a study's table. A notebook shows it, and `savefig` writes it."""
    import matplotlib as mpl
    import pandas as pd

    from repsys.plotting.study_plot import plot_study
    from repsys.plotting.style import RC

    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"table: should be a study's table as a pandas DataFrame, not a {type(table).__name__}"
        )
    with mpl.rc_context(RC):
        figure = plot_study(table)
        figure.draw_without_rendering()  # ticks take their fonts when they are first drawn

    def as_png() -> bytes:
        picture = io.BytesIO()
        figure.savefig(picture, format="png", dpi=120)
        return picture.getvalue()

    vars(figure)["_repr_png_"] = as_png  # a notebook shows a bare Figure only after pyplot's set-up
    return figure
