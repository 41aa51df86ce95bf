"""Figures 11, 12 and 14: other graphs, and attacks (section 6)."""

import math

from repsys.plotting.plots import alike, heatmap, phase_map, points, section, series, settings
from repsys.plotting.style import BLUE, GREY, panels, title
from repsys.plotting.types import Figure, Table


def degree(simulated: Table, theory: Table, plane: Table) -> Figure:
    figure, (left, right) = panels(1, 2)
    simulated, theory = section(simulated, "degree", "p"), section(theory, "degree", "p")
    for rows, look in series(simulated, "degree"):
        line = alike(theory, rows, "q", "degree")
        left.plot(line.p, line.error, color=look["color"], linewidth=0.9)
        points(left, rows, "p", "error", markersize=2.2, **look)
    left.legend(loc="lower left")
    title(left, f"Simulation and theory, {settings(simulated, 'q', 'n')}")
    heatmap(right, section(plane, "p", "degree"), "p", "degree", "iterations")
    title(right, "BP's iterations")
    return figure


def lattice(table: Table) -> Figure:
    figure, (left, right) = panels(1, 2)
    rows = section(table, "p")
    left.axhline(1 - rows.q.iloc[0], color=GREY, linestyle=":", label="$1 - q$")
    low, high = (rows.error - rows.error_sd).clip(lower=0), rows.error + rows.error_sd
    left.fill_between(rows.p, low, high, color=BLUE, alpha=0.15, linewidth=0, label="± 1 s.d.")
    points(left, rows, "p", "error", color=BLUE, linestyle="-", label="BP")
    left.legend(loc="lower left")
    side = math.isqrt(rows.n.iloc[0])
    title(left, f"Error on a {side} × {side} lattice, {settings(rows, 'q')}")
    points(right, rows, "p", "iterations", color=BLUE, linestyle="-")
    right.set_ylim(0, None)
    title(right, "Iterations")
    return figure


def attack(simulated: Table, theory: Table, boundary: Table) -> Figure:
    figure, (error, iterations, predicted, phases) = panels(2, 2)
    simulated, theory = section(simulated, "p", "attack"), section(theory, "p", "attack")
    model = theory.attack_model.iloc[0]
    heatmap(error, simulated, "p", "attack", "error")
    title(error, f"BP's error, noisy {simulated.attack_model.iloc[0]}, {settings(simulated, 'q')}")
    heatmap(iterations, simulated, "p", "attack", "iterations")
    title(iterations, f"BP's iterations, {settings(simulated, 'n')}")
    heatmap(predicted, theory, "p", "attack", "error")
    title(predicted, f"Theoretical error, noisy {model}")
    phase_map(phases, theory, "p", "attack", section(boundary, "p", attack_model=model))
    title(phases, f"Phases, noisy {model}")
    return figure
