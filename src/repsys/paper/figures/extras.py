"""Closer looks at the paper's own model: its two attacks, its size, and learning its parameters."""

from repsys.plotting.labels import setting
from repsys.plotting.maps import phase_map
from repsys.plotting.panel import Panel, series
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import (
    cross_section,
    distinct,
    groups,
    is_plain,
    matching_section,
    with_gap,
)
from repsys.plotting.style import BLUE, GREY, looks
from repsys.plotting.types import Figure, Table


def attack_models(simulated: Table, theory: Table, boundary: Table) -> Figure:
    grid = PanelGrid("aabbcc;dddeee", heights=(5, 6))
    curves, maps = grid.panels[:3], grid.panels[3:]
    signals = sorted(distinct(simulated, "p"))
    for panel, place in zip(curves, (0, len(signals) // 2, -1), strict=True):
        both = cross_section(simulated, "attack", "attack_model", p=signals[place])
        for rows, look in series(both, "attack_model"):
            panel.theory(theory, rows, "attack", **look)
            panel.points(rows, "attack", "error", **look)
        panel.axes.set_ylim(0, max(0.4, 1.04 * simulated.error.max()))
        panel.title("", "p", "n")
    curves[0].legend("lower right")
    for panel, model in zip(maps, ("edges", "nodes"), strict=True):
        plane = cross_section(theory, "p", "attack", attack_model=model)
        phase_map(panel, plane, "p", "attack", boundary)
        panel.title("Phases", "attack_model")
    return grid.finish(
        "Noisy edges and noisy nodes are different attacks, each with a theory of its own. "
        "(a, b, c) The simulated error. (d, e) The phases.",
        heading="",
    )


def finite_size(theory: Table, *simulations: Table) -> Figure:
    grid = PanelGrid("ab")
    error, distance = grid.panels
    largest = cross_section(simulations[-1], "p")
    theory = matching_section(theory, largest, "p", solver="density")
    error.line(theory, "p", "error", color="black", label="theory")
    distance.axes.axhline(0, color="black")
    sizes = [matching_section(table, largest, "p", "n") for table in simulations]
    if any(table.empty for table in sizes):
        error.leave_out("a study of another size")
    curves = [rows for table in sizes for rows in groups(table, "n").values()]
    for rows, (colour, marker) in zip(curves, looks(), strict=False):
        look = {"color": colour, "marker": marker}
        error.points(rows, "p", "error", label=setting("n", *distinct(rows, "n")), **look)
        distance.points(with_gap(rows, theory, "error"), "p", "gap", **look)
    if is_plain(curves[0], "n") and curves[0].p.max() > 0.95:
        _mark_floor(curves[0], error, distance)
    error.legend("lower left")
    error.title("Error", "degree")
    distance.axes.set_yscale("symlog", linthresh=0.01, linscale=1.5)
    ticks = [-0.005, 0, 0.005, 0.01, 0.02, 0.05]
    distance.axes.set_yticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
    distance.name_y("simulation − theory")
    distance.title("Distance from the theory", "degree")
    return grid.finish(
        "The size n: (a) the simulated error, and (b) its distance from the theory, on an axis "
        "that is logarithmic above 0.01."
    )


def _mark_floor(rows: Table, *panels: Panel) -> None:
    """Draw the error that remains at p = 1, where the ratings split the entities into two groups.

    BP takes the larger group for the reliable one, and in a small network that is sometimes wrong.
    """
    from scipy.special import bdtr

    (n,), (q,) = distinct(rows, "n"), distinct(rows, "q")
    floor = (bdtr((n - 1) // 2, n, q) + bdtr(n // 2, n, q)) / 2
    floor = min(floor, 1 - floor)
    for panel in panels:
        panel.axes.hlines(floor, 0.93, 1.02, color=BLUE, linestyle=":")
        panel.explain(f"floor {floor:.3f}, {setting('n', n)}", color=BLUE, linestyle=":")
        panel.notes.append("The floor is the chance that the rarer kind is the majority.")


def learning(table: Table) -> Figure:
    grid = PanelGrid("abc", size=(7.2, 2.8))
    kept, learnt, signal = grid.panels
    table = cross_section(table, "p_hat", "p")
    learnt.axes.sharey(kept.axes)
    for rows, look in series(table, "p_hat"):
        for panel, column in ((kept, "penalty"), (learnt, "residual"), (signal, "p_learnt")):
            panel.curve(rows, "p", column, **look)
    for panel in (kept, learnt):
        panel.axes.axhline(0, color=GREY, linewidth=0.6, zorder=0)
        panel.name_y("added error ε")
    ends = [table.p.min(), table.p.max()]
    signal.axes.plot(ends, ends, ":", color="black")
    kept.legend("upper left")
    for panel, text in ((kept, "BP at p̂"), (learnt, "EM from p̂"), (signal, "What EM learns")):
        panel.title(text, "degree", "n")
    return grid.finish(
        "The error that an assumed signal level p̂ adds to BP's, (a) if it is kept and (b) if "
        "expectation maximisation (EM) starts from it; (c) the signal level learnt, beside the "
        "true one (dotted). BP here updates one node at a time.",
        heading="",
    )
