"""Figures 9 and 10: how fast BP converges (section 5)."""

import numpy as np

from repsys.plotting.maps import contour, heatmap
from repsys.plotting.panel import series
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import cross_section, matching_section
from repsys.plotting.style import GREEN, VERMILION
from repsys.plotting.types import Figure, Table
from repsys.theory.limits import MAX_DECAY_RATE


def spectral_radius(plane: Table, mismatch: Table) -> Figure:
    grid = PanelGrid("ab")
    for panel, table, y in zip(grid.panels, (plane, mismatch), ("q", "p_hat"), strict=True):
        rows = cross_section(table, "p", y)
        heatmap(panel, rows, "p", y, "radius")
        if contour(panel, rows, "p", y, rows.radius - 1, "R = 1", VERMILION):
            panel.notes.append("Past the red contour R > 1, and a perturbation grows.")
        panel.title("", "p_hat", "q", "degree", "n")
    return grid.finish("The mean spectral radius R of the BP Jacobian after the last sweep.")


def decay(history: Table, rates: Table, radii: Table) -> Figure:
    grid = PanelGrid("ab;cc")
    gap, rate, radius = grid.panels
    radii = cross_section(radii, "n", "p")
    q = radii.q.iloc[0]

    for rows, look in series(cross_section(history, "p", "steps", q=q), "p"):
        gap.line(rows, "steps", "rho", markevery=5, markersize=3, markerfacecolor="white", **look)
    if (history.rho > 0).any():
        gap.axes.set_yscale("log")
    gap.legend("lower left")
    gap.title("A perturbation's size", "degree")

    for rows, look in series(cross_section(rates, "p", "solver", q=q), "solver"):
        finite = rows[rows.decay_rate < MAX_DECAY_RATE]
        if rows.solver.iloc[0] == "density":
            rate.line(finite, "p", "decay_rate", color="black", label=look["label"])
        else:
            rate.points(finite, "p", "decay_rate", color=GREEN, label=look["label"])
    rate.legend("upper center")
    rate.title("Its rate, ρ ∝ exp(−λℓ)", "degree")

    for rows, look in series(radii, "n"):
        radius.points(rows, "p", "radius", **look)
    like = matching_section(rates, radii, "p", "solver")
    if like.empty:
        radius.leave_out("exp(−λ/2)")
    for rows, look in series(like.assign(radius=np.exp(-like.decay_rate / 2)), "solver"):
        colour, dashes = ("black", "-") if rows.solver.iloc[0] == "density" else (GREEN, "--")
        name = f"exp(−λ/2), {look['label']}"
        radius.line(rows, "p", "radius", color=colour, linestyle=dashes, label=name)
    radius.axes.set_ylim(0, max(1, radius.axes.get_ylim()[1]))
    radius.legend("upper left")
    radius.title("The BP Jacobian", "degree")
    return grid.finish(
        "(a) The squared gap ρ between two copies, step by step. (b) Its decay rate λ, which a "
        "finite population overestimates at high p. (c) The simulated spectral radius R, which the "
        "theory puts at exp(−λ/2)."
    )
