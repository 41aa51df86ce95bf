"""Figures 7 and 8: the cavity method (section 4)."""

from repsys.plotting.plots import heatmap, phase_map, points, section, series, settings
from repsys.plotting.style import blank, panels, title
from repsys.plotting.types import Figure, Table


def plane(table: Table) -> Figure:
    figure, (axes,) = panels()
    rows = section(table, "p", "q")
    heatmap(axes, rows, "p", "q", "error")
    title(axes, f"Theory on Nishimori's line, {settings(rows, 'degree')}")
    return figure


def mismatch(table: Table, boundary: Table, gaps: Table) -> Figure:
    figure = blank(7.2, 5.4)
    error, phases, gap = figure.subplot_mosaic("ab;cc", height_ratios=[4, 3]).values()
    rows = section(table, "p", "p_hat")
    heatmap(error, rows, "p", "p_hat", "error")
    title(error, f"Theoretical error, {settings(rows, 'q')}")
    phase_map(phases, rows, "p", "p_hat", section(boundary, "p"))
    title(phases, "Phases")
    for curve, look in series(section(gaps, "p", "p_hat"), "p"):
        points(gap, curve, "p_hat", "rho", linestyle="-", **look)
    gap.legend(loc="upper left")
    title(gap, "The onset of the mixed phase")
    return figure
