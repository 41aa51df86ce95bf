"""The text that the page shows for each point and cell of its figures."""

from typing import Any

from repsys.paper.report.commands import commands
from repsys.paper.report.run import Source
from repsys.plotting import labels
from repsys.plotting.rows import follows_truth, settings, values
from repsys.plotting.types import Table

# An axis calls these just "error", so that they can share it with a method's error.
_NAMES = {
    "majority_error": "the majority rule's error",
    "majority_formula": "the majority rule's error by the formula",
}


def places(table: Table) -> list[str]:
    """For each row, the settings that tell it from the others, such as "p = 0.8, q = 0.6"."""
    told = {
        name: {it: labels.plain(labels.setting(name, it)) for it in labels.given(name, found)}
        for name, found in settings(table).items()
        if not follows_truth(table, name)
    }
    names = [name for name in told if len(told[name]) > 1] or ["p", "q"]
    phrases = [map(told[name].get, values(table, name)) for name in names]
    return [", ".join(filter(None, row)) for row in zip(*phrases, strict=True)]


class Tooltips:
    """Collects the page's data on points. A cell is listed once, however many points show it."""

    def __init__(self) -> None:
        self.figures: dict[str, list[dict[str, Any]]] = {}
        # Each cell is its place, its command, and whether an older revision computed it.
        self.cells: list[tuple[str, str, int]] = []
        self._first_cell: dict[str, int] = {}  # by study

    def add(self, figure: str, layers: list[dict[str, Any]], sources: list[Source]) -> None:
        """Take a figure's layers, as `pointing.locate` gave them, and the tables behind it."""
        if not layers:
            return
        rows = [(source, row) for source in sources for row in range(len(source.table))]
        self.figures[figure] = [self._layer(layer, rows) for layer in layers if layer["points"]]

    def _layer(self, layer: dict[str, Any], rows: list[tuple[Source, int]]) -> dict[str, Any]:
        """Each point becomes its box, its value as text, and the numbers of its cells."""
        column, points = layer["column"], []
        for box, value, error, numbers in layer["points"]:
            text = value if isinstance(value, str) else labels.with_error(value, error)
            cells = [self._cell(*rows[number]) for number in numbers]
            points.append([box if box[:2] != box[2:] else box[:2], text, *cells])
        # A figure may draw what it has worked out from the results, such as a difference.
        source = rows[layer["points"][0][3][0]][0]
        stored = values(source.table, column)
        is_result = bool(stored) and all(
            rows[numbers[0]][0] is source and stored[rows[numbers[0]][1]] == value
            for _, value, _, numbers in layer["points"]
        )
        name = _NAMES.get(column) or (labels.label(column) if is_result else layer["name"])
        return {
            "name": name or labels.label(column),
            "study": source.name,
            "column": column if is_result else None,
            "points": points,
        }

    def _cell(self, source: Source, row: int) -> int:
        if source.name not in self._first_cell:
            self._first_cell[source.name] = len(self.cells)
            older = set(source.details["older"])
            texts = zip(
                places(source.table), commands(source.about["kind"], source.table), strict=True
            )
            self.cells += [(*text, int(number in older)) for number, text in enumerate(texts)]
        return self._first_cell[source.name] + row
