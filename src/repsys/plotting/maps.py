"""Maps of a result over the plane of two parameters: colours, contours and phases."""

from typing import Any

import numpy as np

from repsys.plotting import labels
from repsys.plotting.panel import Panel
from repsys.plotting.pointing import cell_spans
from repsys.plotting.rows import alike, cross_section, distinct, values
from repsys.plotting.style import GREY, PHASE_COLOURS, SCALES, Scale
from repsys.plotting.types import Column, Table
from repsys.theory.limits import UNSTABLE_PHASES

# The contour of an error map lies this far below 1 − q, the error of trusting everybody. At low p
# BP itself trusts everybody, so a contour at exactly 1 − q would follow the noise.
_CLEAR_GAIN = 0.005


def heatmap(panel: Panel, rows: Table, x: str, y: str, z: str, scale: Scale | None = None) -> None:
    """Colour the plane of `x` and `y` by `z`. If either has only one value, draw a curve."""
    if not spans_plane(rows, x, y):
        panel.curve(rows, y if len(distinct(rows, y)) > 1 else x, z)
        return
    colours, low, high = scale or SCALES.get(z, Scale("viridis", None, None))
    if z == "iterations" and "max_sweeps" in rows.columns:
        high = rows.max_sweeps.max()
    grid = _as_matrix(rows, x, y, rows[z])
    mesh = panel.axes.pcolormesh(*grid, cmap=colours, vmin=low, vmax=high, rasterized=True)
    extend = "max" if high is not None and rows[z].max() > 1.02 * high else "neither"
    name = labels.typeset(labels.label(z))
    panel.axes.figure.colorbar(mesh, ax=panel.axes, label=name, extend=extend)
    panel.record(rows, x, y)
    panel.place(rows, z, cell_spans(rows[x]), cell_spans(rows[y]), is_map=True)
    _finish_axes(panel, x, y, "white")


def error_map(panel: Panel, rows: Table, x: str, y: str) -> None:
    """The error, with the contour past which it beats trusting everybody."""
    heatmap(panel, rows, x, y, "error")
    gain, name = 1 - rows.q - rows.error, "inference starts to beat trusting everybody"
    if contour(panel, rows, x, y, gain - _CLEAR_GAIN, name):
        panel.notes.append(
            f"The white contour bounds the region where the error is at least {_CLEAR_GAIN} below "
            "1 − q, the error of trusting everybody."
        )


def contour(
    panel: Panel,
    rows: Table,
    x: str,
    y: str,
    height: Column,
    name: str,
    colour: str = "white",
) -> bool:
    """Draw where `height`, a number for each row, crosses zero. Returns whether it does."""
    positive = height > 0
    if not spans_plane(rows, x, y) or positive.all() or not positive.any():
        return False
    panel.axes.contour(*_as_matrix(rows, x, y, height), [0], colors=colour, linewidths=1.1)
    if name:
        from matplotlib.patheffects import withStroke

        # A white line needs a dark border to be seen on the page.
        border = [withStroke(linewidth=3.5, foreground=GREY)] if colour == "white" else []
        panel.explain(name, color=colour, path_effects=border)
        panel.legend_below()
    return True


def hatch(panel: Panel, rows: Table, x: str, y: str, height: Column) -> bool:
    """Mark where `height` is positive. Returns whether it is anywhere."""
    if not spans_plane(rows, x, y) or not (height > 0).any():
        return False
    grid = _as_matrix(rows, x, y, height)
    region = panel.axes.contourf(*grid, [0, np.inf], colors="none", hatches=["//"])
    # Matplotlib 3.11 gave hatches a colour of their own; before, they took the edge's.
    getattr(region, "set_hatchcolor", region.set_edgecolor)("white")
    contour(panel, rows, x, y, height, "")
    return True


def phase_map(panel: Panel, rows: Table, x: str, y: str, boundary: Table) -> None:
    """Each cell's phase as a dot, and the boundary that root-finding along `y` located.

    The view closes in on where the phase changes: all cells outside it have the same phase.
    """
    axes, phases = panel.axes, np.array(values(rows, "phase"))
    for (phase, colour), marker in zip(PHASE_COLOURS.items(), "ooDs", strict=True):
        if phase in phases:
            look: dict[str, Any] = {"color": colour, "marker": marker, "linestyle": "none"}
            cells = rows[phases == phase]
            axes.plot(cells[x].to_numpy(), cells[y].to_numpy(), markersize=2.8, **look)
            panel.explain(phase, markerfacecolor=colour, **look)
    panel.record(rows, x, y)
    panel.place(rows, "phase", (rows[x], rows[x]), (rows[y], rows[y]), is_map=True)

    searched = cross_section(alike(boundary[boundary.along == y], rows, x, y), x)
    found = searched[searched.found]
    if len(found):
        places, location = found[x].to_numpy(), found.location.to_numpy()
        before, after = (
            found[f"phase_{side}"].isin(UNSTABLE_PHASES) for side in ("before", "after")
        )
        unstable_end = np.where(after, found.until, found[y])
        shade: dict[str, Any] = {"color": PHASE_COLOURS["mixed"], "alpha": 0.2, "linewidth": 0}
        axes.fill_between(places, location, unstable_end, (before != after).to_numpy(), **shade)
        line = axes.plot(places, location, color="black", marker="." * (len(found) == 1))[0]
        name = "λ = 0" if (before != after).all() else "boundary"
        panel.record(found, x, y, artist=line, label=name)
        panel.place(found, "location", (places, places), (location, location), is_map=True)
    elif searched.empty:
        panel.leave_out("the boundary")

    commonest = rows.phase.mode().iloc[0]
    rare = rows[phases != commonest]
    panel.notes.append(f"Dots are cells; any outside the view are {commonest}.")
    if set(rows.p_hat[phases == "glassy"]) == {1}:
        panel.notes.append("The glassy cells lie on the edge p̂ = 1, where the field vanishes.")
    for name, column, limit in ((x, x, axes.set_xlim), (y, "location", axes.set_ylim)):
        if len(distinct(rows, name)) > 1:
            limit(_zoomed_range(distinct(rows, name), [*rare[name], *found[column]]))
    _finish_axes(panel, x, y, GREY)
    panel.legend_below()


def _zoomed_range(grid: list[float], interest: list[float]) -> tuple[float, float]:
    """The span of `interest`, widened by a few steps of the grid but not past its ends."""
    # A fine grid counts as 25 steps, so that the view keeps some of its surroundings.
    step = (max(grid) - min(grid)) / min(len(grid) - 1, 25)
    low, high = min(interest or grid), max(interest or grid)
    low, high = max(low - 2.4 * step, min(low, *grid)), min(high + 2.4 * step, max(high, *grid))
    return low - 0.03 * (high - low), high + 0.03 * (high - low)


def spans_plane(rows: Table, x: str, y: str) -> bool:
    return len(distinct(rows, x)) > 1 and len(distinct(rows, y)) > 1


def _as_matrix(
    rows: Table, x: str, y: str, height: Column
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The values of x, those of y, and the heights with shape (y, x). A missing cell is NaN."""
    (xs, across), (ys, up) = (np.unique(rows[name], return_inverse=True) for name in (x, y))
    grid = np.full((ys.size, xs.size), np.nan)
    grid[up, across] = height.to_numpy(float)
    return xs, ys, grid


def _finish_axes(panel: Panel, x: str, y: str, line_colour: str) -> None:
    """Label the axes, fix their limits, and draw the diagonal on a plane of p and p̂."""
    axes = panel.axes
    panel.name_axes(x, y)
    axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
    axes.locator_params(nbins=6, steps=[1, 2, 5, 10])
    if {x, y} == {"p", "p_hat"}:
        axes.plot([0, 1], [0, 1], color=line_colour, linestyle=":", linewidth=0.9)
        panel.notes.append("On the dotted line p̂ = p.")
