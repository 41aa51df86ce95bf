"""The plot of any study's table, for `repsys.plot` and for studies that have no figure.

It reads the columns and not the config, so a user may filter or join tables first.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from repsys.cells import KINDS
from repsys.plotting.maps import heatmap
from repsys.plotting.panel import Panel, series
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
from repsys.plotting.style import BOXED, COLOURS, SCALES, Scale
from repsys.plotting.types import Figure, Table
from repsys.support.errors import InputError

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
    plots = [plot for rows in _by_kind(table) for plot in _plots(rows)]
    name = str(table.attrs.get("study") or "")
    caption = f"The study {name}." if name else "A study."
    if len(plots) > _MOST_PANELS:
        note = f"first {_MOST_PANELS} of {len(plots)} panels"
        name, caption = f"{name} ({note})".strip(), f"{caption} These are its {note}."
        plots = plots[:_MOST_PANELS]
    grid = _grid_for(len(plots), len({plot.result for plot in plots}))
    first_of_result: dict[str, Panel] = {}
    for panel, plot in zip(grid.panels, plots, strict=True):
        if _draw(panel, plot) and first_of_result.setdefault(plot.result, panel) is not panel:
            panel.axes.sharey(first_of_result[plot.result].axes)
        panel.title("", *plot.held, "degree", "n", "solver", "along")
    return grid.finish(caption, heading=name and f"Study {name}")


def _by_kind(table: Table) -> list[Table]:
    """The table, split up if it joins those of several kinds, and without repeated rows."""
    results = sorted({name for kind in KINDS.values() for name in kind.plotted})
    present = table[[name for name in results if name in table.columns]].notna().to_numpy()
    patterns, pattern = np.unique(present, axis=0, return_inverse=True)
    members = defaultdict(list)
    for number in np.flatnonzero(patterns.any(axis=1)):
        chosen = pattern.ravel() == number
        members[kind_of(table[chosen].dropna(axis=1, how="all"))].append(chosen)
    if not members:
        raise InputError(f"nothing to plot: the table has no value of {', '.join(results)}")
    return [_tidy(table[np.any(chosen, axis=0)]) for chosen in members.values()]


def _tidy(rows: Table) -> Table:
    """The rows of one kind, with missing parameters filled in and repeated rows dropped."""
    rows = rows.dropna(axis=1, how="all").reset_index(drop=True)
    rows.attrs = {}
    # A row that was stored before a parameter existed has a null there, which means the default.
    for name in parameters(rows):
        field = kind_of(rows).model_fields[name]
        if not field.is_required() and field.default is not None:
            filled = rows[name].astype(object).where(rows[name].notna(), field.default)
            rows[name] = filled.astype(int) if field.annotation is int else filled.infer_objects()
    names = parameters(rows)
    rows = rows.drop_duplicates([*names, *(r for r in kind_of(rows).plotted if r in rows.columns)])
    if not names or rows.duplicated(names).any():
        raise InputError("cannot plot rows that no parameter tells apart: keep all of its columns")
    if "found" in rows.columns:  # without a boundary, `location` is only where the search ended
        rows = rows.assign(location=rows.location.where(rows.found.astype(bool)))
    return rows


def _plots(rows: Table) -> list[_Plot]:
    """A panel's content for each result and each combination of the axes past the second."""
    names = parameters(rows)
    lengths = {name: len(set(levels(rows, name))) for name in names}
    varying = [name for name in names if lengths[name] > 1] or names[:1]
    varying.sort(key=lambda name: (not _is_scale(rows, name), -lengths[name], name in TRUTH))
    axes, held = varying[:2], varying[2:]
    rows = rows.sort_values([name for name in varying[::-1] if is_numeric(rows, name)])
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


def _is_scale(rows: Table, name: str) -> bool:
    """Whether a parameter's values have distances between them, as names and seeds do not."""
    numbers = is_numeric(rows, name) and all(isinstance(x, int | float) for x in levels(rows, name))
    return numbers and name != "seed"


def _grid_for(panels: int, results: int) -> PanelGrid:
    """Panels in a grid that is about square, with a result's panels under each other."""
    columns = min(panels, results * max(1, round(math.sqrt(panels) / results)))
    rows = math.ceil(panels / columns)
    names = "".join(chr(ord("A") + k) for k in range(panels)).ljust(rows * columns, ".")
    mosaic = ";".join(names[row * columns : (row + 1) * columns] for row in range(rows))
    return PanelGrid(mosaic, (3.3 * columns + 0.6, 2.7 * rows + 0.4))


def _draw(panel: Panel, plot: _Plot) -> bool:
    """Draw one panel. Returns whether the result is on the y axis, as it is not in a map."""
    rows, (x, *other) = plot.rows, plot.axes
    if other and _is_scale(rows, other[0]) and len(distinct(rows, other[0])) > len(COLOURS):
        heatmap(panel, rows, x, other[0], plot.result, plot.scale)
        return False
    for curve, look in series(rows, *other) if other else [(rows, {})]:
        panel.curve(curve.dropna(subset=plot.result), x, plot.result, **look)
    panel.legend("best", **BOXED | {"framealpha": 0.8})
    if _is_scale(rows, x) and 0 < 50 * min(values(rows, x)) <= max(values(rows, x)):
        panel.log_x()
    return True
