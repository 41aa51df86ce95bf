"""Plots for the studies and datasets that a user adds."""

import textwrap

from repsys.plotting.plots import heatmap, points, section, series, settings
from repsys.plotting.style import COLOURS, label, panels, title
from repsys.plotting.types import Axes, Figure, Table


def study(table: Table) -> Figure:
    """Curves along the longest axis, or a map if a second axis is long too."""
    numeric = {axis: table[axis].dtype.kind in "biuf" for axis in table.attrs["axes"]}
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
    figure.set_label(f"The study {table.attrs['study']}.")
    figure.suptitle(textwrap.fill(heading, 60 * len(results)), fontsize=10)
    return figure


def _show(axes: Axes, rows: Table, result: str, x: str, other: str | None = None) -> None:
    is_numeric = rows[x].dtype.kind in "biuf"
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
