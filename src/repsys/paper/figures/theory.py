"""Figures 7 and 8: the cavity method (section 4)."""

from repsys.plotting.maps import error_map, phase_map
from repsys.plotting.panel import series
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import cross_section, is_plain
from repsys.plotting.types import Figure, Table


def plane(table: Table) -> Figure:
    grid = PanelGrid()
    (panel,) = grid.panels
    rows = cross_section(table, "p", "q")
    error_map(panel, rows, "p", "q")
    on_nishimori = is_plain(rows, "degree", "topology", "start")
    panel.title("Theory on Nishimori's line" if on_nishimori else "Theory", "degree")
    return grid.finish("The error of an infinite network, on the colour scale of figure 5a.")


def mismatch(table: Table, boundary: Table, rho_curves: Table) -> Figure:
    grid = PanelGrid("ab;cc", heights=(4, 3))
    error, phases, gap = grid.panels
    rows = cross_section(table, "p", "p_hat")
    error_map(error, rows, "p", "p_hat")
    error.title("Theoretical error", "degree")
    phase_map(phases, rows, "p", "p_hat", boundary)
    phases.title("Phases", "degree")
    for curve, look in series(cross_section(rho_curves, "p", "p_hat", q=rows.q.iloc[0]), "p"):
        gap.curve(curve, "p_hat", "rho", **look)
    onset = rho_curves.p_hat[rho_curves.rho > 1e-6].min()
    if onset - 0.1 > rho_curves.p_hat.min():
        gap.axes.set_xlim(onset - 0.1, rho_curves.p_hat.max() + 0.005)
        gap.notes.append("To the left of the view ρ is zero.")
    gap.axes.locator_params(steps=[1, 2, 5, 10])
    gap.legend("upper left")
    gap.title("The gap between two copies", "degree")
    return grid.finish(
        "Theory for an assumed signal level p̂: (a) the error, on the scale of figure 6a; (b) the "
        "phases; (c) the final squared gap ρ between two copies, which is zero where the solution "
        "is stable."
    )
