"""The few kinds of plot that the figures are made of."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

from repsys.plotting.style import (
    COLOURS,
    GREY,
    MARKERS,
    PHASE_COLOURS,
    SCALES,
    Scale,
    label,
    setting,
)
from repsys.plotting.types import Axes, Table

Look = dict[str, Any]


def section(table: Table, *free: str, **wanted: Any) -> Table:
    """Hold each of the study's axes, but the `free` ones, at one value.

    That is the value nearest to the one `wanted`, or else the first. So a figure survives an axis
    that the user adds to its study.
    """
    for axis in table.attrs["axes"]:
        if axis not in free:
            values = table[axis].unique().tolist()
            target = wanted.get(axis, values[0])
            if isinstance(target, str):
                held = target if target in values else values[0]
            else:
                held = min(values, key=lambda value: abs(value - target))
            table = table[table[axis] == held]
    return table.sort_values(list(free))


def alike(table: Table, other: Table, *columns: str) -> Table:
    """The rows that share the other table's settings, and so may be drawn beside it."""
    return table[(table[list(columns)] == other[list(columns)].iloc[0]).all(axis=1)]


def settings(table: Table, *columns: str) -> str:
    return ", ".join(setting(column, table[column].iloc[0]) for column in columns)


def series(table: Table, by: str) -> Iterator[tuple[Table, Look]]:
    """The rows for each value of `by`, with a label, a colour and a marker."""
    looks = zip(cycle(COLOURS), cycle(MARKERS))
    for (value, rows), (colour, marker) in zip(table.groupby(by), looks, strict=False):
        yield rows, {"label": setting(by, value), "color": colour, "marker": marker}


def points(axes: Axes, rows: Table, x: str, y: str, bars: str = "se", **look: Any) -> None:
    """Open markers, with the bars of the column `<y>_<bars>`."""
    look = {"marker": "o", "linestyle": "none", "markerfacecolor": "white"} | look
    axes.errorbar(rows[x], rows[y], rows.get(f"{y}_{bars}"), elinewidth=0.6, **look)
    axes.set(xlabel=label(x), ylabel=label(y))


def heatmap(axes: Axes, rows: Table, x: str, y: str, z: str) -> None:
    grid = rows.pivot_table(index=y, columns=x, values=z)
    colours, low, high = SCALES.get(z, Scale("viridis", None, None))
    if z == "iterations":
        high = rows.max_sweeps.max()
    mesh = axes.pcolormesh(
        grid.columns, grid.index, grid, cmap=colours, vmin=low, vmax=high, rasterized=True
    )
    overflows = high is not None and rows[z].max() > 1.02 * high
    axes.figure.colorbar(mesh, ax=axes, label=label(z), extend="max" if overflows else "neither")
    _finish_map(axes, x, y, "white")


def phase_map(axes: Axes, rows: Table, x: str, y: str, boundary: Table) -> None:
    """The phases as colours, and the boundary that root-finding along `y` located."""
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    phases = list(PHASE_COLOURS)
    grid = rows.assign(code=rows.phase.map(phases.index)).pivot_table("code", y, x)
    colours = ListedColormap(list(PHASE_COLOURS.values()))
    axes.pcolormesh(
        grid.columns, grid.index, grid, cmap=colours, vmin=-0.5, vmax=3.5, rasterized=True
    )
    _finish_map(axes, x, y, GREY)
    found = alike(boundary[boundary.found], rows, "q", "degree")
    handles: list[Any] = [
        Patch(color=PHASE_COLOURS[phase], label=phase)
        for phase in phases
        if phase in set(rows.phase)
    ]
    if len(found):
        handles += axes.plot(found[x], found.location, color="black", label=r"$\lambda = 0$")
    axes.legend(
        handles=handles,
        loc="lower right" if y == "p_hat" else "lower left",
        frameon=True,
        framealpha=0.95,
        edgecolor="none",
    )


def key(text: str, **look: Any) -> Any:
    """A legend entry that explains a style."""
    from matplotlib.lines import Line2D

    look = {"color": "black", "markerfacecolor": "white"} | look
    return Line2D([], [], label=text, **look)


def legend(axes: Axes, *keys: Any, **placement: Any) -> None:
    axes.legend(handles=[*axes.get_legend_handles_labels()[0], *keys], **placement)


def _finish_map(axes: Axes, x: str, y: str, line_colour: str) -> None:
    axes.set(xlabel=label(x), ylabel=label(y), xlim=axes.get_xlim(), ylim=axes.get_ylim())
    axes.locator_params(axis="x", nbins=6)
    if {x, y} == {"p", "p_hat"}:  # Nishimori's line
        axes.plot([0, 1], [0, 1], color=line_colour, linestyle=":", linewidth=0.9)
