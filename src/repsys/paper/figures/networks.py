"""Networks other than the paper's, and the limits of sensors."""

from repsys.plotting.panel import nested_series, series
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import cross_section
from repsys.plotting.types import Figure, Table


def topologies(simulated: Table, theory: Table, geometric: Table) -> Figure:
    grid = PanelGrid("ab", size=(7.2, 3.3))
    kinds, cycles = grid.panels
    simulated = cross_section(simulated, "topology", "p")
    for rows, look in series(simulated, "topology"):
        if rows.topology.iloc[0] in set(theory.topology):
            kinds.theory(theory, rows, "p", **look)
            kinds.points(rows, "p", "error", **look)
        else:
            kinds.curve(rows, "p", "error", linestyle=":", **look)
    kinds.title("", "method", "degree", "n")
    geometric = cross_section(geometric, "degree", "method", "p", q=simulated.q.iloc[0])
    for rows, look in nested_series(geometric, "degree", "method"):
        cycles.curve(rows, "p", "error", **look)
    cycles.title("", "topology", "n")
    for panel in grid.panels:
        panel.axes.set_ylim(0, None)
        panel.legend("lower left")
    return grid.finish(
        "The error (a) on each kind of network, where dotted lines join points that have no "
        "theory, and (b) by method. Exact marginals give the least error that is possible."
    )


def sensors(sweeps: Table, bits: Table) -> Figure:
    grid = PanelGrid("ab")
    time, bandwidth = grid.panels
    for rows, look in series(cross_section(sweeps, "loss", "max_sweeps"), "loss"):
        time.curve(rows, "max_sweeps", "error", **look)
    time.log_x()
    time.title("", "method", "degree", "n")
    for rows, look in series(cross_section(bits, "p", "bits"), "p"):
        rounded = rows.bits.notna()
        bandwidth.curve(rows[rounded], "bits", "error", **look)
        if not rounded.all():
            name = None if rounded.any() else look["label"]
            bandwidth.level(rows[~rounded], "error", color=look["color"], linestyle=":", label=name)
            bandwidth.explain("no rounding", linestyle=":")
    bandwidth.axes.locator_params(axis="x", integer=True)
    bandwidth.title("", "method", "degree", "n")
    for panel in grid.panels:
        panel.axes.set_ylim(0, None)
        panel.legend("lower left")
    return grid.finish(
        "A sensor's limits. The error (a) against the sweeps allowed, when a share of the messages "
        "is lost, and (b) against the bits to which each message is rounded."
    )
