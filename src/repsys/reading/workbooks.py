"""A workbook's sheet as CSV text, so that its titles and header are found as in a text file."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple
from xml.etree import ElementTree

import python_calamine as calamine

from repsys.support.errors import InputError

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)([0-9]+)"[^>]*(?<!/)>')
_VISIBLE = calamine.SheetVisibleEnum.Visible
_SMALL_AREA = 10**6  # cells, which are quick to load even if nearly all are empty
_MOST_EMPTY = 100  # cells for each filled one, in a larger area


class _Extent(NamedTuple):
    """How far a sheet's filled cells reach from A1."""

    height: int
    width: int
    filled: int  # cells
    filled_rows: int = 0

    def is_scattered(self) -> bool:
        """Whether loading would cost far more than the filled cells do.

        calamine allocates the whole rectangle, and aborts the process if memory runs out.
        """
        return self.height * self.width > max(_SMALL_AREA, _MOST_EMPTY * self.filled)

    def refusal(self, sheet: str) -> InputError:
        return InputError(
            f"the sheet {sheet!r} has only {self.filled:,} filled cells, but they reach row "
            f"{self.height:,} and column {self.width:,}; delete any stray cell, and begin the "
            "table near A1"
        )


def sheet_as_csv(path: Path, name: str | None, warnings: list[str]) -> IO[str]:
    """The named sheet, or else the longest visible one, with a line for each row."""
    try:
        cells = _cells(path, name, warnings)
    except InputError:
        raise
    except (calamine.CalamineError, ElementTree.ParseError, KeyError, ValueError) as error:
        raise InputError(f"the workbook is damaged or cannot be used ({error})") from None
    text = io.StringIO()
    if len(cells[0]) == 1:  # ids, or whole lines pasted into one column
        text.writelines(f"{_as_typed(cell)}\n" for (cell,) in cells)
    else:
        csv.writer(text, quoting=csv.QUOTE_ALL).writerows(map(_as_typed, row) for row in cells)
    text.seek(0)
    return text


def _cells(path: Path, name: str | None, warnings: list[str]) -> list[list[Any]]:
    """The chosen sheet's cells by row, from A1."""
    scattered = {sheet: extent for sheet, extent in _extents(path) if extent.is_scattered()}
    with path.open("rb") as file:
        book = calamine.CalamineWorkbook.from_filelike(file)
    heights = {
        sheet: scattered[sheet].filled_rows
        if sheet in scattered
        else book.get_sheet_by_name(sheet).height
        for sheet in book.sheet_names
    }
    filled = [sheet for sheet in heights if heights[sheet]]
    if not filled:
        raise InputError("the workbook holds no data")
    if name is None:
        shown = {s.name for s in book.sheets_metadata if s.visible == _VISIBLE}
        candidates = [sheet for sheet in filled if sheet in shown]
        name = max(candidates or filled, key=lambda sheet: heights[sheet])
        if len(candidates) != 1:
            warnings.append(f"the longest sheet, {name!r}, was read; --sheet chooses another")
    if name not in filled:
        raise InputError(f"--sheet: no data in a sheet {name!r}; choose from {filled}")
    if name in scattered:
        raise scattered[name].refusal(name)
    sheet = book.get_sheet_by_name(name)
    # The binary formats, xls and xlsb, can be measured only now. Their table may lie far from A1.
    last_row, last_column = sheet.end or (0, 0)
    extent = _Extent(last_row + 1, last_column + 1, sheet.height * sheet.width)
    if extent.is_scattered():
        raise extent.refusal(name)
    return sheet.to_python(skip_empty_area=False)


def _extents(path: Path) -> Iterator[tuple[str, _Extent]]:
    """Measure each sheet of an xlsx file without loading it, and check those of an ods file."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        if "content.xml" in archive.namelist():
            with archive.open("content.xml") as xml:
                _refuse_scattered_ods(xml)
        if "xl/workbook.xml" not in archive.namelist():
            return
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet"):
            for key, link in sheet.items():
                if key.endswith("}id") and link:
                    with archive.open("xl/" + re.sub("^/?(xl/)?", "", targets[link])) as xml:
                        yield sheet.get("name", ""), _measure(xml)


def _measure(xml: IO[bytes]) -> _Extent:
    """Go by the cells' own addresses, since the size that a sheet declares is often wrong."""
    height = width = filled = filled_rows = 0
    unfinished = b""
    while chunk := xml.read(1 << 22):
        tags, bracket, rest = (unfinished + chunk).rpartition(b"<")
        unfinished = bracket + rest
        if cells := _FILLED_CELL.findall(tags):
            letters, numbers = map(set, zip(*cells, strict=True))
            height = max(height, *map(int, numbers))
            width = max(width, *map(_column_number, letters))
            filled, filled_rows = filled + len(cells), filled_rows + len(numbers)
    return _Extent(height, width, filled, filled_rows)


def _refuse_scattered_ods(xml: IO[bytes]) -> None:
    """calamine loads every sheet of an ods file when it opens it, so none may be scattered."""
    row = column = height = width = filled = 0
    for _, element in ElementTree.iterparse(xml):
        tag = element.tag.rpartition("}")[2]
        given = {key.rpartition("}")[2]: value for key, value in element.items()}
        if tag.endswith("table-cell"):
            repeats = int(given.get("number-columns-repeated", 1))
            column += repeats
            if "value-type" in given:
                height, width, filled = row + 1, max(width, column), filled + repeats
        elif tag == "table-row":
            has_data = height > row
            row, column = row + int(given.get("number-rows-repeated", 1)), 0
            height = row if has_data else height
        elif tag == "table":
            if (extent := _Extent(height, width, filled)).is_scattered():
                raise extent.refusal(given.get("name", ""))
            row = height = width = filled = 0
        element.clear()


def _column_number(letters: bytes) -> int:
    """1 for A, and 27 for AA."""
    return sum((letter - ord("A") + 1) * 26**i for i, letter in enumerate(reversed(letters)))


def _as_typed(cell: object) -> str:
    """The cell as the user saw it. A spreadsheet holds numbers as floats, and shows 15 digits."""
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 2**53 else f"{cell:.15G}"
    return re.sub(r"[\r\n]+", " ", str(cell))
