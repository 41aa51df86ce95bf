"""A picture of what `infer` found. Matplotlib loads only once it is drawn."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_MOST_POINTS = 20_000
_CAPTION = (
    "Inferred reputations. (a) How many entities have each probability of being reliable. "
    "(b) Each rated entity's log odds against its mean rating. "
    "Blue is judged reliable, and vermilion unreliable."
)


def reputations(table: "pd.DataFrame") -> "Figure":
    """Two panels from the table of any model. The figure's label is its caption."""
    from matplotlib.ticker import MaxNLocator

    from repsys.plotting.style import BLUE, VERMILION, panels, title

    figure, (left, right) = panels(1, 2)
    figure.set_label(_CAPTION)
    counts, edges = np.histogram(table.probability, bins=20, range=(0, 1))
    colours = [VERMILION] * 10 + [BLUE] * 10
    left.bar(edges[:-1], counts, np.diff(edges), align="edge", color=colours, edgecolor="white")
    left.set(xlabel="probability of being reliable", ylabel="entities")
    left.yaxis.set_major_locator(MaxNLocator(integer=True))
    title(left, f"{(table.reputation < 0).sum():,} of {len(table):,} judged unreliable")

    rated = table[table.ratings_received > 0]
    shown = rated.iloc[:: 1 + len(rated) // _MOST_POINTS]
    colours = np.where(shown.log_odds < 0, VERMILION, BLUE).tolist()
    right.scatter(shown.mean_rating, shown.log_odds, 8, colours, alpha=0.5, lw=0, rasterized=True)
    right.set_yscale("symlog", linthresh=1)
    right.set(xlabel="mean rating received", ylabel="log odds of being reliable")
    title(right, "The model beside the mean rating")
    return figure
