"""Where each point and cell of a figure lies, so that the report can show the one pointed at.

The tables' rows are numbered before they are drawn. The number follows a row through every filter
and join, and so leads from a place in the picture back to the cell that was computed.
"""

from typing import Any, NamedTuple

import numpy as np

from repsys.plotting.own_functions import ROW_NUMBER
from repsys.plotting.types import Axes, Figure, Table

MOST_POINTS = 30_000  # a figure with more gets none, as they would swell the report
Span = tuple[Any, Any]  # the lower and the upper ends in data coordinates, as arrays or numbers


class Layer(NamedTuple):
    """A result of some rows as it was drawn: a box for each row. A point's box has no size."""

    axes: Axes
    rows: Table
    result: str  # the column drawn
    across: Span
    up: Span
    name: str = ""  # what the y axis calls the result, which may be a difference; empty in a map


def numbered(tables: list[Table]) -> list[Table]:
    """The tables, with a column that counts the rows through all of them."""
    starts = np.cumsum([0, *map(len, tables)])
    return [
        table.assign(**{ROW_NUMBER: np.arange(start, start + len(table))})
        for table, start in zip(tables, starts, strict=False)
    ]


def cell_spans(centres: Any) -> Span:
    """The edges of each cell of a map along one axis, which lie midway between the centres."""
    grid, place = np.unique(centres, return_inverse=True)
    middles = (grid[1:] + grid[:-1]) / 2
    edges = np.concatenate([[2 * grid[0] - middles[0]], middles, [2 * grid[-1] - middles[-1]]])
    return edges[place], edges[place + 1]


def locate(figure: Figure) -> list[dict[str, Any]]:
    """The layers of a figure that has been drawn from numbered tables, in a form that JSON holds.

    Each has its result's `column` and `name`, and its visible `points`. A point is a list of
    its box, its value, its standard error or None, and the numbers of the rows that it comes from.
    A box is left, top, right and bottom, in ten-thousandths of the picture from its top left.
    """
    layers = [layer for layer in getattr(figure, "layers", []) if ROW_NUMBER in layer.rows.columns]
    if sum(len(layer.rows) for layer in layers) > MOST_POINTS:
        return []
    return [
        {"column": layer.result, "name": layer.name, "points": _points(layer)} for layer in layers
    ]


def _points(layer: Layer) -> list[list[Any]]:
    rows = layer.rows
    boxes, visible = _boxes(layer)
    errors = rows.get(f"{layer.result}_se")
    sources = [name for name in (ROW_NUMBER, f"{ROW_NUMBER}_other") if name in rows.columns]
    columns = (
        boxes.tolist(),
        rows[layer.result].tolist(),
        [None] * len(rows) if errors is None else errors.tolist(),
        rows[sources].to_numpy(int).tolist(),
    )
    return [
        [box, value, error if error == error else None, numbers]
        for shown, box, value, error, numbers in zip(visible, *columns, strict=True)
        if shown and value == value and value is not None
    ]


def _boxes(layer: Layer) -> tuple[np.ndarray, np.ndarray]:
    """Each row's box in the picture, cut to the panel, and whether any of it is in view."""
    axes, count = layer.axes, len(layer.rows)
    view = np.array([sorted(axes.get_xlim()), sorted(axes.get_ylim())]).T  # (low or high, x or y)
    low, high = (
        np.column_stack([np.broadcast_to(span[end], count) for span in (layer.across, layer.up)])
        for end in (0, 1)
    )
    visible = ((high >= view[0]) & (low <= view[1])).all(axis=1)
    to_picture = axes.transData + axes.figure.transFigure.inverted()
    (left, bottom), (right, top) = (
        to_picture.transform(np.where(visible[:, None], corner.clip(*view), view[0])).T
        for corner in (low, high)
    )
    boxes = np.column_stack([left, 1 - top, right, 1 - bottom])
    return np.rint(10_000 * boxes).astype(int), visible
