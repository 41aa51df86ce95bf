"""Figures 3 to 6: simulations (section 3)."""

from repsys.plotting.plots import heatmap, key, legend, points, section, series, settings
from repsys.plotting.style import BLUE, GREY, VERMILION, label, panels, title
from repsys.plotting.types import Figure, Table


def majority_rule(curves: Table) -> Figure:
    figure, (axes,) = panels()
    curves = section(curves, "q", "p")
    for rows, look in series(curves, "q"):
        axes.plot(rows.p, rows.majority_formula, color=look["color"], linewidth=0.9)
        axes.axhline(1 - rows.q.iloc[0], color=look["color"], linestyle=":", linewidth=0.9)
        points(axes, rows, "p", "majority_error", **look)
    axes.set(ylabel=label("error"), ylim=(0, None))
    legend(axes, key("formula"), key("$1 - q$", linestyle=":"), loc="lower left", ncols=2)
    title(axes, f"Majority rule, {settings(curves, 'degree', 'n')}")
    return figure


def bp_against_majority(curves: Table) -> Figure:
    figure, (axes,) = panels()
    rows = section(curves, "p", q=0.7)
    axes.axhline(1 - rows.q.iloc[0], color=GREY, linestyle=":", label="$1 - q$")
    axes.plot(rows.p, rows.majority_formula, color=VERMILION, label="majority rule, formula")
    points(axes, rows, "p", "majority_error", color=VERMILION, marker="s", label="majority rule")
    points(axes, rows, "p", "error", bars="sd", color=BLUE, label="BP ± 1 s.d.")
    axes.set_ylim(0, None)
    axes.legend(loc="lower left")
    title(axes, settings(rows, "q", "degree", "n"))
    return figure


def plane(table: Table) -> Figure:
    return _error_and_iterations(table, "q", "degree", "n")


def mismatch(table: Table) -> Figure:
    return _error_and_iterations(table, "p_hat", "q", "n")


def _error_and_iterations(table: Table, y: str, *fixed: str) -> Figure:
    figure, both = panels(1, 2)
    rows = section(table, "p", y)
    for axes, result in zip(both, ("error", "iterations"), strict=True):
        heatmap(axes, rows, "p", y, result)
        title(axes, f"BP's {result}, {settings(rows, *fixed)}")
    return figure
