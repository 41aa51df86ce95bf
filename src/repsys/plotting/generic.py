"""Plots for the studies and datasets that a user adds."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from repsys.plotting.plots import heatmap, points, section, series, settings
from repsys.plotting.style import BLUE, COLOURS, VERMILION, label, panels, title


def study(table: pd.DataFrame) -> Figure:
    """Curves along the longest axis, or a map if a second axis is long too."""
    numeric = {axis: pd.api.types.is_numeric_dtype(table[axis]) for axis in table.attrs["axes"]}
    by_length = sorted(numeric, key=lambda axis: (not numeric[axis], -table[axis].nunique()))
    free, held = by_length[:2] or ["p"], by_length[2:]
    rows = section(table, *free)
    if "found" in rows and rows.found.any():
        rows = rows[rows.found]
    results = table.attrs["plotted"]
    figure, all_axes = panels(1, len(results))
    for axes, result in zip(all_axes, results, strict=True):
        _show(axes, rows, result, *free)
        title(axes, label(result))
    usual = [
        name for name in ("p", "q", "degree", "n") if name in rows and table[name].nunique() == 1
    ]
    heading = f"{table.attrs['study']}: {settings(rows, *usual, *held)}".removesuffix(": ")
    figure.suptitle(textwrap.fill(heading, 60 * len(results)), fontsize=10)
    return figure


def _show(axes: Axes, rows: pd.DataFrame, result: str, x: str, other: str | None = None) -> None:
    is_numeric = pd.api.types.is_numeric_dtype(rows[x])
    line = "-" if is_numeric else "none"
    if other is None:
        points(axes, rows, x, result, linestyle=line)
    elif rows[other].nunique() > len(COLOURS):
        heatmap(axes, rows, x, other, result)
    else:
        for curve, look in series(rows, other):
            points(axes, curve, x, result, linestyle=line, **look)
        axes.legend()
    if is_numeric and 0 < 50 * rows[x].min() <= rows[x].max():
        axes.set_xscale("log")


def dataset(table: pd.DataFrame) -> Figure:
    figure, (left, right) = panels(1, 2)
    counts, edges = np.histogram(table.probability, bins=20, range=(0, 1))
    colours = [VERMILION] * 10 + [BLUE] * 10
    left.bar(edges[:-1], counts, np.diff(edges), align="edge", color=colours, edgecolor="white")
    left.set(xlabel="probability of being reliable", ylabel="entities")
    left.yaxis.set_major_locator(MaxNLocator(integer=True))
    title(left, f"{(table.reputation < 0).sum():,} of {len(table):,} judged unreliable")

    rated = table.dropna(subset="mean_rating")
    shown = rated.iloc[:: 1 + len(rated) // 20_000]
    colours = np.where(shown.log_odds < 0, VERMILION, BLUE).tolist()
    right.scatter(shown.mean_rating, shown.log_odds, 8, colours, alpha=0.5, lw=0, rasterized=True)
    right.set_yscale("symlog", linthresh=1)
    right.set(xlabel="mean rating received", ylabel="log odds of being reliable")
    title(right, "BP beside the mean rating")
    return figure
