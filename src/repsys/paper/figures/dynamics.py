"""Figures 9 and 10: how fast BP converges (section 5)."""

import numpy as np

from repsys.plotting.plots import heatmap, points, section, series, settings
from repsys.plotting.style import GREEN, blank, label, panels, title
from repsys.plotting.types import Figure, Table
from repsys.theory.limits import MAX_DECAY_RATE


def spectral_radius(plane: Table, mismatch: Table) -> Figure:
    figure, (left, right) = panels(1, 2)
    plane, mismatch = section(plane, "p", "q"), section(mismatch, "p", "p_hat")
    heatmap(left, plane, "p", "q", "radius")
    title(left, f"Nishimori's line, {settings(plane, 'n')}")
    heatmap(right, mismatch, "p", "p_hat", "radius")
    title(right, f"Mismatch, {settings(mismatch, 'q', 'n')}")
    return figure


def decay(history: Table, rates: Table, radii: Table) -> Figure:
    figure = blank(7.2, 5.4)
    gap, rate, radius = figure.subplot_mosaic("ab;cc").values()

    history = section(history, "p", "steps")
    for rows, look in series(history, "p"):
        gap.semilogy(rows.steps, rows.rho, markevery=5, markerfacecolor="white", **look)
    gap.set(xlabel=label("steps"), ylabel=r"squared gap $\rho(\ell)$")
    gap.legend(loc="lower left")
    title(gap, f"Decay of a perturbation, {settings(history, 'q')}")

    sampled, exact = (section(rates, "p", solver=name) for name in ("population", "density"))
    finite_sampled, finite_exact = (t[t.decay_rate < MAX_DECAY_RATE] for t in (sampled, exact))
    rate.plot(finite_exact.p, finite_exact.decay_rate, color="black", label="density evolution")
    points(rate, finite_sampled, "p", "decay_rate", color=GREEN, label="population dynamics")
    rate.set_ylim(0, None)
    rate.legend(loc="upper center")
    title(rate, r"Its rate, $\rho \propto e^{-\lambda \ell}$")

    for rows, look in series(section(radii, "n", "p"), "n"):
        points(radius, rows, "p", "radius", **look)
    for rows, colour, line in ((exact, "black", "-"), (sampled, GREEN, "--")):
        name = rf"$e^{{-\lambda/2}}$, {rows.solver.iloc[0]}"
        radius.plot(rows.p, np.exp(-rows.decay_rate / 2), line, color=colour, label=name)
    radius.set_ylim(0, 1)
    radius.legend(loc="upper left")
    title(radius, "The BP Jacobian beside the theory")
    return figure
