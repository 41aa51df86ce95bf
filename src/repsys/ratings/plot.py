"""A picture of what `infer` found. Matplotlib loads only once it is drawn."""

import numpy as np

from repsys.plotting.types import Figure, Table

_MOST_POINTS = 20_000


def reputations(table: Table) -> Figure:
    """Two panels from the table of any model. The figure's label is its caption."""
    from matplotlib.patches import Patch
    from matplotlib.ticker import MaxNLocator

    from repsys.plotting.style import BLUE, GREY, VERMILION, panels, title

    column, meaning = "probability", "probability of being reliable"
    if "approval" in table:
        column, meaning = "approval", "chance of a typical rater's approval"
    figure, (left, right) = panels(1, 2)
    figure.set_label(
        f"Inferred reputations. (a) How many entities have each {meaning}. (b) Each rated entity's "
        "log odds against its mean rating. Blue is judged reliable, vermilion unreliable, and "
        "grey a tie."
    )
    colours = np.array([VERMILION, GREY, BLUE])  # by reputation + 1
    camps = [table[column][table.reputation == sign] for sign in (-1, 0, 1)]
    left.hist(camps, 25, range=(0, 1), stacked=True, color=list(colours), ec="white", lw=0.5)
    named = zip(("unreliable", "tie", "reliable"), colours, camps, strict=True)
    keys = [Patch(color=colour, label=name) for name, colour, camp in named if len(camp)]
    figure.legend(handles=keys, loc="outside lower center", ncols=3)
    left.set(xlabel=meaning, ylabel="entities")
    left.yaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5], integer=True))
    title(left, f"{len(camps[0]):,} of {len(table):,} judged unreliable")

    rated = table[table.ratings_received > 0]
    shown = rated.iloc[:: 1 + len(rated) // _MOST_POINTS]
    inks = colours[shown.reputation + 1]
    right.scatter(shown.mean_rating, shown.log_odds, 8, inks, alpha=0.5, lw=0, rasterized=True)
    if shown.log_odds.abs().max() > 20:  # hubs would squash everybody else
        right.set_yscale("symlog", linthresh=1)
    right.set(xlabel="mean rating received", ylabel="log odds of being reliable")
    title(right, "The model beside the mean rating")
    return figure
