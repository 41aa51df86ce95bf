"""`repsys.plot`: a study's table as a Matplotlib figure."""

from typing import TYPE_CHECKING

from repsys.support.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def plot(table: "pd.DataFrame") -> "Figure":
    """The pipeline's plot of a study's table, with the majority rule beside the methods.

    A notebook shows it once: at `display(figure)`, at `plt.show()` or at the end of the cell. Its
    `savefig` writes it to a file.
    """
    import pandas as pd

    from repsys.plotting.study_plot import plot_study
    from repsys.plotting.style import our_style

    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"table: should be a study's table as a pandas DataFrame, not a {type(table).__name__}"
        )
    with our_style():
        # Importing this loads Matplotlib, which `our_style` must be the first to do.
        from repsys.plotting.styled_figure import show_at_end_of_cell

        figure = plot_study(table)
        figure.draw_without_rendering()  # ticks take their fonts when they are first drawn
    show_at_end_of_cell(figure)
    return figure
