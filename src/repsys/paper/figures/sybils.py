"""Adversaries who choose their links or divide their labour, and the methods that learn them."""

from itertools import cycle

import numpy as np

from repsys.plotting.labels import typeset
from repsys.plotting.panel import Look, Panel, series
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import cross_section, distinct, values, with_gap
from repsys.plotting.style import GREY, MAJORITY
from repsys.plotting.types import Figure, Table

_TOLD_LABELS = ("pretrusted", "sybilrank", "sybilbelief")
# The block model's markers are large rings, so that those of an equally good method show inside.
_RING: Look = {"marker": "o", "markersize": 6, "markerfacecolor": "none"}
_STYLES = (("-", "o"), ("--", "s"), (":", "^"), ("-.", "D"))  # where colour shows the method
_EXCESS = "error above aware BP's"


def sybils(table: Table, theory: Table) -> Figure:
    grid = PanelGrid("ab", size=(7.2, 3.7))
    errors, ranking = grid.panels
    table = cross_section(table, "method", "mixing", adversary="collusion")
    for place, (rows, look) in enumerate(series(table, "method")):
        method = rows.method.iloc[0]
        look |= _RING if method == "sbm" else {}
        if place == 0:
            errors.curve(rows.drop(columns="method"), "mixing", "majority_error", **MAJORITY)
        if method == "aware":
            errors.theory(theory, rows, "mixing", **look)
            errors.points(rows, "mixing", "error", **look)
        elif method not in _TOLD_LABELS:
            errors.curve(rows, "mixing", "error", linestyle=":", **look)
        if method in ("sbm", *_TOLD_LABELS):
            ranking.curve(rows, "mixing", "auc", **look)
    errors.title("Error")
    ranking.title("Beside the usual defences")
    errors.legend("upper right")
    ranking.legend("lower left")
    return grid.finish(
        "Sybils, who have μ times as many links to the reliable as chance would give them. They "
        "collude behind honest ratings of the reliable. (a) Aware BP is told the model, and the "
        "other methods nothing. (b) The block model's ranking, beside three defences that are "
        "told the reputations of a few entities: 1% by default.",
        heading="",
    )


def learning(adversaries: Table, signal: Table, size: Table) -> Figure:
    grid = PanelGrid("aaaaa;bbbcc", size=(7.2, 5.8))
    named, by_signal, by_size = grid.panels
    _by_adversary(named, cross_section(adversaries, "method", "mixing", "adversary"))
    for panel, table, x in ((by_signal, signal, "p"), (by_size, size, "n")):
        excess = _above_aware(cross_section(table, "method", "adversary", x))
        for rows, look in series(excess, "method"):
            for (curve, inner), (dashes, marker) in zip(series(rows, "adversary"), cycle(_STYLES)):
                label = f"{look['label']}, {inner['label']}"
                panel.curve(
                    curve,
                    x,
                    "gap",
                    **look | {"label": label, "linestyle": dashes, "marker": marker},
                )
    by_size.log_x()
    by_signal.axes.set_ylim(top=1.15 * by_signal.axes.get_ylim()[1])  # room for the legend
    by_signal.legend("upper right", handlelength=2.5, fontsize=7.5)
    named.title("Each adversary", "n")
    by_signal.title("A weaker signal", "n")
    by_size.title("A smaller network")
    for panel in grid.panels:
        panel.name_y(_EXCESS)
        panel.axes.axhline(0, color=GREY, linewidth=0.5, zorder=0)
    return grid.finish(
        "Where learning works: the error of two methods that are told nothing, above that of aware "
        "BP on the same networks. Learnt BP assumes one strategy and links that fall by chance. "
        "The block model assumes neither.",
        heading="",
    )


def _above_aware(table: Table) -> Table:
    """The rows of the other methods, with their error above aware BP's as `gap`."""
    is_aware = table.method == "aware"
    return with_gap(table[~is_aware], table[is_aware], "error", "method")


def _by_adversary(panel: Panel, table: Table) -> None:
    """A group of points for each adversary, with one for each method and each μ."""
    names, excess = distinct(table, "adversary"), _above_aware(table)
    groups = [
        (rows, look, inner["label"], place)
        for by_method, look in series(excess, "method")
        for place, (rows, inner) in enumerate(series(by_method, "mixing"))
    ]
    for number, (rows, look, mixing, place) in enumerate(groups):
        centres = np.array([names.index(name) for name in values(rows, "adversary")])
        centres = centres + 0.7 * ((number + 0.5) / len(groups) - 0.5)
        points = panel.axes.errorbar(
            centres,
            rows.gap.to_numpy(),
            rows.gap_se.to_numpy(),
            linestyle="none",
            color=look["color"],
            marker=_STYLES[place % len(_STYLES)][1],
            markersize=4,
            elinewidth=0.6,
        )
        panel.record(rows, "adversary", artist=points, label=f"{look['label']}, {mixing}")
        panel.place(rows, "gap", (centres, centres), (rows.gap, rows.gap))
    panel.name_axes("adversary", "error")
    panel.axes.set_xticks(range(len(names)), map(typeset, names))
    for border in range(1, len(names)):
        panel.axes.axvline(border - 0.5, color=GREY, linewidth=0.3, alpha=0.5)
    panel.axes.set_xlim(-0.5, len(names) - 0.5)
    panel.legend("upper left", ncols=2, frameon=True, edgecolor="none", framealpha=1)
