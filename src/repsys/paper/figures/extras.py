"""Closer looks at the paper's own model: its two attacks, its size, and learning its parameters."""

from repsys.plotting.maps import phase_map
from repsys.plotting.panel import Panel, series
from repsys.plotting.rows import beside, distinct, gaps, groups, is_plain, section
from repsys.plotting.sheet import Sheet
from repsys.plotting.style import BLUE, COLOURS, GREY, MARKERS
from repsys.plotting.types import Figure, Table
from repsys.plotting.words import setting


def attack_models(simulated: Table, theory: Table, boundary: Table) -> Figure:
    sheet = Sheet("aabbcc;dddeee", heights=(5, 6))
    curves, maps = sheet.panels[:3], sheet.panels[3:]
    signals = sorted(distinct(simulated, "p"))
    for panel, place in zip(curves, (0, len(signals) // 2, -1), strict=True):
        both = section(simulated, "attack", "attack_model", p=signals[place])
        for rows, look in series(both, "attack_model"):
            panel.theory(theory, rows, "attack", **look)
            panel.points(rows, "attack", "error", **look)
        panel.axes.set_ylim(0, max(0.4, 1.04 * simulated.error.max()))
        panel.title("", "p", "n")
    curves[0].legend("lower right")
    for panel, model in zip(maps, ("edges", "nodes"), strict=True):
        plane = section(theory, "p", "attack", attack_model=model)
        phase_map(panel, plane, "p", "attack", boundary)
        panel.title("Phases", "attack_model")
    return sheet.finish(
        "Noisy edges and noisy nodes are different attacks, each with a theory of its own. "
        "(a, b, c) The simulated error. (d, e) The phases.",
        heading="",
    )


def finite_size(theory: Table, *simulations: Table) -> Figure:
    sheet = Sheet("ab")
    error, distance = sheet.panels
    largest = section(simulations[-1], "p")
    theory = beside(theory, largest, "p", solver="density")
    error.line(theory, "p", "error", color="black", label="theory")
    distance.axes.axhline(0, color="black")
    sizes = [beside(table, largest, "p", "n") for table in simulations]
    if any(table.empty for table in sizes):
        error.leave_out("a study of another size")
    curves = [rows for table in sizes for rows in groups(table, "n").values()]
    for place, rows in enumerate(curves):
        look = {"color": COLOURS[place % len(COLOURS)], "marker": MARKERS[place % len(MARKERS)]}
        error.points(rows, "p", "error", label=setting("n", *distinct(rows, "n")), **look)
        distance.points(gaps(rows, theory, "error"), "p", "gap", **look)
    if is_plain(curves[0], "n") and curves[0].p.max() > 0.95:
        _mark_floor(curves[0], error, distance)
    error.legend("lower left")
    error.title("Error", "degree")
    distance.axes.set_yscale("symlog", linthresh=0.01, linscale=1.5)
    ticks = [-0.005, 0, 0.005, 0.01, 0.02, 0.05]
    distance.axes.set_yticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
    distance.name_y("simulation − theory")
    distance.title("Distance from the theory", "degree")
    return sheet.finish(
        "The size n: (a) the simulated error, and (b) its distance from the theory, on an axis "
        "that is logarithmic above 0.01."
    )


def _mark_floor(rows: Table, *panels: Panel) -> None:
    """Perfect ratings leave two camps, and BP takes the larger for the reliable one."""
    from scipy.special import bdtr

    (n,), (q,) = distinct(rows, "n"), distinct(rows, "q")
    floor = (bdtr((n - 1) // 2, n, q) + bdtr(n // 2, n, q)) / 2
    floor = min(floor, 1 - floor)
    for panel in panels:
        panel.axes.hlines(floor, 0.93, 1.02, color=BLUE, linestyle=":")
        panel.explain(f"floor {floor:.3f}, {setting('n', n)}", color=BLUE, linestyle=":")
        panel.notes.append("The floor is the chance that the rarer kind is the majority.")


def learning(table: Table) -> Figure:
    sheet = Sheet("abc", size=(7.2, 2.8))
    kept, learnt, signal = sheet.panels
    table = section(table, "p_hat", "p")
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
    return sheet.finish(
        "The error that an assumed signal level p̂ adds to BP's, (a) if it is kept and (b) if "
        "expectation maximisation (EM) starts from it; (c) the signal level learnt, beside the "
        "true one (dotted). BP here updates one node at a time.",
        heading="",
    )
