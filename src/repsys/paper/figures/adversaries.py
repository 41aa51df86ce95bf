"""Unreliable entities that rate by a strategy of their own."""

import numpy as np

from repsys.model.adversaries.strategies import NAMED
from repsys.plotting.labels import typeset
from repsys.plotting.maps import hatch, heatmap, spans_plane
from repsys.plotting.panel import Look, Panel, method_of, series
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import cross_section, distinct, values
from repsys.plotting.style import MAJORITY, Scale
from repsys.plotting.types import Figure, Table

_STRATEGY = ("praise_good", "praise_bad")
_TEXT_ON_MAP: Look = {
    "va": "center",
    "size": 8,
    "bbox": {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1},
}
_CLEAR_LOSS = 0.001  # errors closer than this are equal to within the theory's precision


def collusion(curves: Table, theory: Table, strategies: Table) -> Figure:
    grid = PanelGrid("aaabbbb", size=(7.2, 3.3))
    signal, named = grid.panels
    curves = cross_section(curves, "method", "p", adversary="collusion")
    for rows, column, look in _majority_and_methods(curves):
        if distinct(rows, "method") in (["bp"], ["aware"]):
            signal.theory(theory, rows, "p", **look)
            signal.points(rows, "p", column, **look)
        else:
            signal.curve(rows, "p", column, linestyle=":", **look)
    signal.axes.set_ylim(0, 1.3 * signal.axes.get_ylim()[1])
    signal.legend("upper right", ncols=2, columnspacing=0.8, handletextpad=0.4)
    signal.title("", "adversary", "degree", "n")

    _bars(named, cross_section(strategies, "method", "adversary", q=curves.q.iloc[0]))
    named.title("Each adversary", "degree", "n")
    return grid.finish(
        "Each method's error against adversaries: (a) as the signal level grows, and (b) by "
        "strategy. BP is the paper's, which takes the unreliable for liars. Aware BP is told the "
        "strategy, and learnt BP finds it from the ratings alone. This collusion hides "
        "behind honest ratings of the reliable. The paper's kind blames them.",
        heading="",
    )


def _majority_and_methods(table: Table) -> list[tuple[Table, str, Look]]:
    """The majority rule and each method: its rows, the column of its error, and its look."""
    methods = [(rows, "error", look) for rows, look in series(table, "method")]
    return [(methods[0][0].drop(columns="method"), "majority_error", MAJORITY), *methods]


def _bars(panel: Panel, table: Table) -> None:
    """A group of bars for each adversary, with a bar for each method."""
    names, compared = distinct(table, "adversary"), _majority_and_methods(table)
    width = 0.84 / len(compared)
    for place, (rows, column, look) in enumerate(compared):
        centres = np.array([names.index(name) for name in values(rows, "adversary")])
        lefts = centres + place * width - 0.42
        bars = panel.axes.bar(
            lefts + width / 2,
            rows[column].to_numpy(),
            width,
            yerr=rows[f"{column}_se"].to_numpy(float),
            color=look["color"],
            error_kw={"elinewidth": 0.6},
        )
        panel.record(rows, "adversary", artist=bars, label=look["label"])
        panel.place(rows, column, (lefts, lefts + width), (0, rows[column]))
    panel.name_axes("adversary", "error")
    panel.axes.set_xticks(range(len(names)), map(typeset, names), fontsize=8)
    panel.axes.margins(x=0.02, y=0.3)
    panel.legend("upper center", ncols=3, columnspacing=1, handlelength=1, handletextpad=0.4)


def strategies(table: Table) -> Figure:
    grid = PanelGrid("ab", size=(7.2, 3.3))
    table = cross_section(table, "method", *_STRATEGY, adversary="custom")
    scale = Scale("viridis", 0.0, table.error.max())
    for panel, method in zip(grid.panels, ("bp", "aware"), strict=True):
        rows = cross_section(table, *_STRATEGY, method=method)
        heatmap(panel, rows, *_STRATEGY, "error", scale)
        excess = rows.error - rows.get("majority_error", np.nan)
        if hatch(panel, rows, *_STRATEGY, excess - _CLEAR_LOSS):
            panel.notes.append("Where it is hatched, the majority rule does better.")
            middle = tuple(rows.loc[excess > _CLEAR_LOSS, list(_STRATEGY)].mean())
            panel.axes.annotate(
                "majority rule\ndoes better", middle, ha="center", style="italic", **_TEXT_ON_MAP
            )
        if spans_plane(rows, *_STRATEGY):
            _mark_strategies(panel, rows.p.iloc[0])
        panel.title(f"{method_of(rows)}, at worst {rows.error.max():.3f}", "degree")
    return grid.finish(
        "The error in theory against each strategy. An unreliable entity's strategy is its chance "
        "of rating a reliable one positively, and that of so rating its own kind.",
        heading="",
    )


def _mark_strategies(panel: Panel, p: float) -> None:
    """Mark and name each built-in adversary on the plane of strategies."""
    for strategy in NAMED:
        name, (x, y) = strategy.__name__, strategy(p)
        panel.axes.plot(x, y, "o", color="black", markerfacecolor="white", markersize=4)
        # Labels point inwards. That of the top corner steps down, to clear its neighbour.
        offset = (0, -16) if x == y == 1 else (5 if x < 0.5 else -5, 3 if y < 0.5 else -3)
        panel.axes.annotate(
            name,
            (x, y),
            offset,
            textcoords="offset points",
            ha="left" if x < 0.5 else "right",
            **_TEXT_ON_MAP,
        )
