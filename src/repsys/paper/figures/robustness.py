"""Figures 11, 12 and 14: other graphs, and attacks (section 6)."""

from repsys.plotting.labels import setting
from repsys.plotting.maps import error_map, heatmap, phase_map
from repsys.plotting.panel import method_of, series
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import cross_section
from repsys.plotting.style import BLUE
from repsys.plotting.types import Figure, Table


def degree(simulated: Table, theory: Table, plane: Table) -> Figure:
    grid = PanelGrid("ab")
    error, iterations = grid.panels
    simulated = cross_section(simulated, "degree", "p")
    for rows, look in series(simulated, "degree"):
        error.theory(theory, rows, "p", **look)
        error.points(rows, "p", "error", markersize=2.2, **look)
    error.legend("lower left")
    error.title("Error", "method", "n")
    plane = cross_section(plane, "p", "degree", q=simulated.q.iloc[0])
    heatmap(iterations, plane, "p", "degree", "iterations")
    iterations.title("Iterations", "method", "n")
    return grid.finish("The mean degree c: (a) the simulated error, and (b) the iterations.")


def lattice(table: Table) -> Figure:
    grid = PanelGrid("ab")
    error, iterations = grid.panels
    rows = cross_section(table, "p", topology="lattice")
    low, high = (rows.error - rows.error_sd).clip(lower=0), rows.error + rows.error_sd
    error.axes.fill_between(rows.p, low, high, color=BLUE, alpha=0.15, linewidth=0)
    method, graph = method_of(rows), setting("topology", rows.topology.iloc[0])
    error.curve(rows, "p", "error", color=BLUE, label=method)
    error.explain("± 1 s.d.", color=BLUE, alpha=0.15, linewidth=6)
    error.mark_prior(rows)
    error.legend("lower left")
    error.title("Error", "topology", "degree", "n")
    iterations.curve(rows, "p", "iterations", color=BLUE)
    iterations.axes.set_ylim(0, None)
    iterations.title("Iterations", "topology", "degree", "n")
    return grid.finish(
        f"(a) The error of {method} on the {graph}, and (b) its iterations. The band is one "
        "standard deviation over instances, and bars are one standard error.",
        heading="",
    )


def attack(simulated: Table, theory: Table, boundary: Table) -> Figure:
    grid = PanelGrid("ab;cd")
    error, iterations, predicted, phases = grid.panels
    simulated = cross_section(simulated, "p", "attack")
    theory = cross_section(theory, "p", "attack", q=simulated.q.iloc[0])
    error_map(error, simulated, "p", "attack")
    error.title("Error", "attack_model", "method", "n")
    heatmap(iterations, simulated, "p", "attack", "iterations")
    iterations.title("Iterations", "attack_model", "method", "n")
    error_map(predicted, theory, "p", "attack")
    predicted.title("Theoretical error", "attack_model")
    phase_map(phases, theory, "p", "attack", boundary)
    phases.title("Phases", "attack_model")
    above, below = (setting("attack_model", t.attack_model.iloc[0]) for t in (simulated, theory))
    return grid.finish(
        f"A share f of the ratings is noise. Simulated with {above}: (a) the error and (b) the "
        f"iterations. In theory, with {below}: (c) the error and (d) the phases."
    )
