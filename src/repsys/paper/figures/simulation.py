"""Figures 3 to 6: simulations (section 3)."""

from repsys.plotting.maps import error_map, heatmap
from repsys.plotting.panel import method_of, series
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import cross_section, is_plain
from repsys.plotting.style import BLUE, VERMILION
from repsys.plotting.types import Figure, Table


def majority_rule(curves: Table) -> Figure:
    grid = PanelGrid()
    (panel,) = grid.panels
    for rows, look in series(cross_section(curves, "q", "p"), "q"):
        panel.line(rows, "p", "majority_formula", color=look["color"], linewidth=0.9)
        panel.axes.axhline(1 - rows.q.iloc[0], color=look["color"], linestyle=":", linewidth=0.9)
        panel.points(rows, "p", "majority_error", **look)
    panel.axes.set_ylim(0, None)
    panel.explain("formula")
    panel.explain("1 − q", linestyle=":")
    panel.legend("lower left", ncols=2)
    panel.title("Majority rule", "degree", "n")
    return grid.finish(
        "The majority rule's error, simulated and by the binomial formula. Where a curve lies "
        "above its dotted line, trusting everybody would do better."
    )


def bp_against_majority(curves: Table) -> Figure:
    grid = PanelGrid()
    (panel,) = grid.panels
    rows = cross_section(curves, "p", q=0.7)
    method = method_of(rows)
    panel.points(rows, "p", "error", bars="sd", color=BLUE, label=f"{method} ± 1 s.d.")
    panel.points(rows, "p", "majority_error", color=VERMILION, marker="s", label="majority rule")
    panel.line(rows, "p", "majority_formula", color=VERMILION, label="its formula")
    panel.mark_prior(rows)
    panel.axes.set_ylim(0, None)
    panel.legend("lower left")
    panel.title("", "q", "degree", "n")
    return grid.finish(
        f"The errors of {method} and of the majority rule. Bars are one standard deviation over "
        "instances."
    )


def plane(table: Table) -> Figure:
    return _error_and_iterations(table, "q")


def mismatch(table: Table) -> Figure:
    return _error_and_iterations(table, "p_hat")


def _error_and_iterations(table: Table, y: str) -> Figure:
    grid = PanelGrid("ab")
    error, iterations = grid.panels
    rows = cross_section(table, "p", y)
    method = method_of(rows)
    error_map(error, rows, "p", y)
    error.title("Error", "method", "q", "degree", "n")
    heatmap(iterations, rows, "p", y, "iterations")
    iterations.title("Iterations", "method", "q", "degree", "n")
    if is_plain(rows, "p_hat", "degree", "n") and (rows.q == 0.5).any():
        iterations.notes.append("At q = 0.5 the messages never leave zero.")
    return grid.finish(f"(a) The simulated error of {method}, and (b) its iterations.")
