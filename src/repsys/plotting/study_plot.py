"""The plot of any study's table, for `repsys.plot` and for studies that have no figure.

It reads the columns and not the config, so a user may filter or join tables first.
"""

import math
from typing import NamedTuple

from repsys.plotting.labels import label, listed
from repsys.plotting.maps import heatmap
from repsys.plotting.panel import Look, Panel, method_of, series
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import (
    TRUTH,
    distinct,
    groups,
    is_numeric,
    kind_of,
    levels,
    parameters,
    values,
)
from repsys.plotting.style import COLOURS, MAJORITY, SCALES, Scale
from repsys.plotting.tidying import tidy_by_kind
from repsys.plotting.types import Figure, Table

_MOST_PANELS = 48


class _Plot(NamedTuple):
    """What one panel shows."""

    rows: Table
    result: str
    axes: list[str]  # the parameter along x, then the one in the legend or along y
    held: list[str]  # the parameters that change from panel to panel
    scale: Scale


def plot_study(table: Table) -> Figure:
    """Curves along the longest axis, or maps if a second axis is long too.

    Each combination of the remaining axes gets its own panels.
    """
    plots = [plot for rows in tidy_by_kind(table) for plot in _plots(rows)]
    name = str(table.attrs.get("study") or "")
    caption = _caption(plots)
    if len(plots) > _MOST_PANELS:
        note = f"first {_MOST_PANELS} of {len(plots)} panels"
        name, caption = f"{name} ({note})".strip(), f"{caption} These are the {note}."
        plots = plots[:_MOST_PANELS]
    grid = _grid_for(len(plots), len({plot.result for plot in plots}))
    first_of_result: dict[str, Panel] = {}
    for panel, plot in zip(grid.panels, plots, strict=True):
        if _draw(panel, plot) and first_of_result.setdefault(plot.result, panel) is not panel:
            panel.axes.sharey(first_of_result[plot.result].axes)
        panel.title("", *plot.held, "degree", "n", "solver", "along")
    return grid.finish(caption, heading=name and f"Study {name}")


def _caption(plots: list[_Plot]) -> str:
    """Such as "The error ε and iterations, by signal level p and method." """
    results = dict.fromkeys(label(plot.result) for plot in plots)
    axes = dict.fromkeys(label(name) for plot in plots for name in (*plot.axes, *plot.held))
    return f"The {listed(results)}, by {listed(axes)}."


def _plots(rows: Table) -> list[_Plot]:
    """A panel's content for each result and each combination of the axes past the second."""
    names = parameters(rows)
    lengths = {name: len(set(levels(rows, name))) for name in names}
    implied = _set_by_the_network(rows, [name for name in names if lengths[name] > 1])
    varying = [name for name in names if lengths[name] > 1 and name not in implied] or names[:1]
    varying.sort(key=lambda name: (not _is_scale(rows, name), -lengths[name], name in TRUTH))
    if "method" in varying[2:] and not _is_long(rows, varying[1]):  # methods share a panel
        varying.insert(1, varying.pop(varying.index("method")))
    axes, held = varying[:2], varying[2:]
    # The rows of one curve may differ only in x.
    rows = rows.drop(columns=[name for name in implied if implied[name] == axes[0]])
    rows = rows.sort_values(
        [name for name in varying[::-1] if is_numeric(rows, name)], kind="stable"
    )
    scales = {
        result: SCALES.get(result, Scale("viridis", rows[result].min(), rows[result].max()))
        for result in kind_of(rows).plotted
        if result in rows.columns
    }
    return [
        _Plot(group, result, axes, held, scale)
        for group in groups(rows, *held).values()
        for result, scale in scales.items()
    ]


def _set_by_the_network(rows: Table, varying: list[str]) -> dict[str, str]:
    """The parameters that only follow the graph or the topology, as a lattice's degree does.

    They are no axes of the study. Each comes with the parameter that it follows.
    """
    leader = next((name for name in ("graph", "topology") if name in varying), "")
    followers = [name for name in ("n", "degree", "topology") if leader and name != leader]
    return {
        name: leader
        for name in followers
        if name in varying and len(groups(rows, leader, name)) == len(groups(rows, leader))
    }


def _is_scale(rows: Table, name: str) -> bool:
    """Whether a parameter's values have distances between them, as names and seeds do not."""
    numbers = is_numeric(rows, name) and all(isinstance(x, int | float) for x in levels(rows, name))
    return numbers and name != "seed"


def _is_long(rows: Table, name: str) -> bool:
    """Whether a parameter has too many numbers for a curve each, and so makes a map."""
    return _is_scale(rows, name) and len(distinct(rows, name)) > len(COLOURS)


def _grid_for(panels: int, results: int) -> PanelGrid:
    """Panels in a grid that is about square, with a result's panels under each other."""
    columns = min(panels, results * max(1, round(math.sqrt(panels) / results)))
    rows = math.ceil(panels / columns)
    names = "".join(chr(ord("A") + k) for k in range(panels)).ljust(rows * columns, ".")
    mosaic = ";".join(names[row * columns : (row + 1) * columns] for row in range(rows))
    return PanelGrid(mosaic, (4.1 * columns + 0.4, 2.7 * rows + 0.4))


def _draw(panel: Panel, plot: _Plot) -> bool:
    """Draw one panel. Returns whether the result is on the y axis, as it is not in a map."""
    rows, (x, *other) = plot.rows, plot.axes
    if other and _is_long(rows, other[0]):
        heatmap(panel, rows, x, other[0], plot.result, plot.scale)
        return False
    curves = list(series(rows, *other)) if other else [(rows, {})]
    with_majority = plot.result == "error" and bool({*values(rows, "majority_error")} - {None})
    if with_majority and not other and x != "method":
        curves = [(rows, {"label": method_of(rows)})]
    panel.name_axes(x, plot.result)
    for curve, look in curves:
        if curve[plot.result].notna().any():
            panel.curve(curve.dropna(subset=plot.result), x, plot.result, **look)
    if with_majority:
        _draw_majority(panel, plot, curves)
    panel.legend("center left", bbox_to_anchor=(1, 0.5), handlelength=1.6)
    if _is_scale(rows, x) and 0 < 50 * min(values(rows, x)) <= max(values(rows, x)):
        panel.log_x()
    return True


def _draw_majority(panel: Panel, plot: _Plot, curves: list[tuple[Table, Look]]) -> None:
    """Draw the majority rule's error: in grey if all curves share it, else in each one's colour."""
    x, *other = plot.axes
    rows = plot.rows.dropna(subset="majority_error")
    dashed = {"linestyle": "--", "linewidth": 0.9, "marker": MAJORITY["marker"], "markersize": 2}
    common = rows.drop_duplicates(x)
    if other == ["method"] or len(rows.drop_duplicates([x, "majority_error"])) == len(common):
        curves = [(common.sort_values(x) if is_numeric(rows, x) else common, MAJORITY)]
    for curve, look in curves:
        every = 1 + len(curve) // 12 * _is_scale(rows, x)  # more markers would hide the dashes
        panel.baseline(curve, x, "majority_error", color=look["color"], markevery=every, **dashed)
    grey = MAJORITY["color"]
    panel.explain(MAJORITY["label"], color=grey, markerfacecolor=grey, **dashed)
