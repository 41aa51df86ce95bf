"""Figures that the paper does not have."""

from repsys.plotting.plots import key, legend, phase_map, points, section, series, settings
from repsys.plotting.style import (
    BLUE,
    COLOURS,
    GREY,
    MARKERS,
    VERMILION,
    blank,
    label,
    panels,
    title,
)
from repsys.plotting.types import Figure, Table


def attack_models(simulated: Table, theory: Table, boundary: Table) -> Figure:
    figure = blank(7.2, 5.6)
    everything = list(figure.subplot_mosaic("aabbcc;dddeee", height_ratios=[5, 6]).values())
    curves, maps = everything[:3], everything[3:]
    signals = sorted(set(simulated.p))
    for model, colour, marker, phases in zip(
        ("edges", "nodes"), (VERMILION, BLUE), "so", maps, strict=True
    ):
        for axes, p in zip(
            curves, (signals[0], signals[len(signals) // 2], signals[-1]), strict=True
        ):
            line = section(theory, "attack", p=p, attack_model=model)
            axes.plot(line.attack, line.error, color=colour, label=f"{model}, theory")
            rows = section(simulated, "attack", p=p, attack_model=model)
            points(axes, rows, "attack", "error", color=colour, marker=marker, label=f"{model}, BP")
            title(axes, settings(rows, "p", "n"))
            axes.set_ylim(0, 0.4)
        plane = section(theory, "p", "attack", attack_model=model)
        phase_map(phases, plane, "p", "attack", section(boundary, "p", attack_model=model))
        title(phases, f"Noisy {model}, {settings(plane, 'q')}")
    curves[0].legend(loc="lower right")
    return figure


def finite_size(theory: Table, *simulations: Table) -> Figure:
    from scipy.stats import binom

    figure, (left, right) = panels(1, 2)
    theory = section(theory, "p", solver="density")
    left.plot(theory.p, theory.error, color="black", label="theory")
    right.axhline(0, color="black")
    sizes = [section(table, "p", q=theory.q.iloc[0]) for table in simulations]
    for rows, colour, marker in zip(sizes, COLOURS, MARKERS, strict=False):
        look = {"color": colour, "marker": marker, "label": settings(rows, "n")}
        points(left, rows, "p", "error", **look)
        rows = rows.merge(theory[["p", "error"]], on="p", suffixes=("", "_theory"))
        points(right, rows.assign(error=rows.error - rows.error_theory), "p", "error", **look)
    n, q = sizes[0].n.iloc[0], sizes[0].q.iloc[0]
    floor = binom.cdf((n - 1) // 2, n, q) + binom.pmf(n / 2, n, q) / 2
    name = f"exact floor {floor:.3f}, {settings(sizes[0], 'n')}"
    for axes in (left, right):
        axes.hlines(floor, 0.93, 1.02, color=BLUE, linestyle=":", label=name)
    left.legend(loc="lower left")
    right.set_yscale("symlog", linthresh=0.01, linscale=1.5)
    ticks = [-0.005, 0, 0.005, 0.01, 0.02, 0.05]
    right.set_yticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
    right.set_ylabel("simulation − theory")
    title(left, f"Error, {settings(theory, 'q', 'degree')}")
    title(right, "Distance from the theory")
    return figure


def learning(table: Table) -> Figure:
    figure, (kept, learnt, signal) = panels(1, 3)
    table = section(table, "p_hat", "p")
    learnt.sharey(kept)
    for rows, look in series(table, "p_hat"):
        for axes, column in ((kept, "penalty"), (learnt, "residual"), (signal, "p_learnt")):
            points(axes, rows, "p", column, linestyle="-", linewidth=0.8, **look)
    for axes in (kept, learnt):
        axes.axhline(0, color=GREY, linewidth=0.6, zorder=0)
        axes.set_ylabel(f"added {label('error')}")
    ends = [table.p.min(), table.p.max()]
    signal.plot(ends, ends, ":", color="black")
    signal.legend(handles=[key("true $p$", linestyle=":")], loc="lower right")
    legend(learnt, loc="upper right")
    title(kept, rf"BP at $\hat{{p}}$, {settings(table, 'q')}")
    title(learnt, rf"EM from $\hat{{p}}$, {settings(table, 'n')}")
    title(signal, "What EM learns")
    return figure
