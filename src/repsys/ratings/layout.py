"""Working out a text file's delimiter, header and columns from its first lines."""

import re
from collections import Counter
from dataclasses import dataclass

from repsys.errors import InputError
from repsys.ratings.cells import is_number
from repsys.ratings.columns import Roles, choose_columns, names_all_roles
from repsys.ratings.splitting import COMMENT_MARKS, DELIMITERS, split_line

Rows = dict[int, list[str]]  # cells by line number
_GAP = re.compile(r"[\W\d]*|#?n/?a|nan|null|none", re.IGNORECASE)  # no column is called this


@dataclass(frozen=True)
class Layout:
    delimiter: str
    first_line: int  # of the data
    titles: list[int]  # lines above the data that are neither header, comment nor empty
    header_line: int | None
    template: list[str]  # the header or else the first row, whose width all rows must share
    columns: list[int]  # by role


def detect_layout(lines: list[str], roles: Roles, delimiter_name: str | None) -> Layout:
    content = {
        number: line
        for number, line in enumerate(lines, 1)
        if re.search(r'[^\s,;|"]', line) and not line.lstrip(" ").startswith(COMMENT_MARKS)
    }
    if not content:
        raise InputError("the file holds no data")
    delimiter = DELIMITERS[delimiter_name or _likeliest_delimiter(content, roles)]
    rows = {number: split_line(line, delimiter) for number, line in content.items()}

    first = _first_data_line(rows, roles)
    above = [number for number in rows if number < first]
    header_line = _header_line(above, rows, len(rows[first]), roles)
    if header_line:
        header = rows[header_line]
        first = header_line + 1  # whatever lies below a header is data, however broken
    else:
        header_line, header = _commented_header(lines[: first - 1], rows[first], delimiter, roles)
    template = header or rows[first]
    try:
        columns = choose_columns(header or None, len(template), roles)
    except InputError as error:
        raise InputError(f"line {header_line or first}: {error}") from None
    titles = [number for number in above if number < first and number != header_line]
    return Layout(delimiter, first, titles, header_line, template, columns)


def _likeliest_delimiter(content: dict[int, str], roles: Roles) -> str:
    """The one that gives most rows of equal and sufficient width, with a number or the names."""
    hint = re.fullmatch(r'\W*sep=(.)"?\n?', next(iter(content.values())))  # Excel's convention
    support, bare = {}, list(roles) == ["rater", "ratee"]
    for name, delimiter in DELIMITERS.items():
        if hint and hint[1] == delimiter:
            return name
        rows = [split_line(line, delimiter) for line in content.values()]
        rows = [row for row in rows if len(row) >= len(roles)]
        widths = Counter(len(row) for row in rows if bare or any(map(is_number, row)))
        named = any(names_all_roles(row, roles) for row in rows[:10])
        weight = 0.5 if delimiter == " " else 1  # spaces also occur within and around cells
        support[name] = (named, weight * max(widths.values(), default=0))
    best = max(support, key=lambda name: support[name])
    if support[best] == (False, 0):
        number, line = next(iter(content.items()))
        raise InputError(
            f"line {number}: expected {', '.join(roles)} (a number), separated by commas, "
            f"semicolons, tabs or spaces, but found {line.strip()[:60]!r}"
        )
    return best


def _first_data_line(rows: Rows, roles: Roles) -> int:
    """The first line that is not a title or a header."""
    numeric = {n: row for n, row in rows.items() if any(map(is_number, row))}
    for number, row in rows.items():
        if number not in numeric and names_all_roles(row, roles):
            below = [n for n in rows if n > number]
            if not below:
                raise InputError("the file holds a header but no data")
            if not any(_is_data(rows[n], rows[below[0]], roles) for n in numeric if n < number):
                return below[0]
            break
    typical = _typical_row(list(numeric.values()) or list(rows.values()))
    first = next((n for n, row in numeric.items() if _is_data(row, typical, roles)), min(rows))
    ids = {cell for n, row in rows.items() if n >= first for cell in row if cell}
    return next(
        number
        for number, row in rows.items()
        if number == first or _is_broken_data(row, ids, len(roles))
    )


def _is_broken_data(row: list[str], ids: set[str], width: int) -> bool:
    """A broken first row must not pass for a title or header. Its ids or its gap give it away."""
    has_gap = len(row) >= width and all(row[: width - 1]) and _GAP.fullmatch(row[width - 1])
    return bool(has_gap or any(map(is_number, row[:1])) or ids.intersection(row[:2]))


def _typical_row(rows: list[list[str]]) -> list[str]:
    width = Counter(map(len, rows)).most_common(1)[0][0]
    return next(row for row in reversed(rows) if len(row) == width)


def _is_data(row: list[str], typical: list[str], roles: Roles) -> bool:
    """Whether a row has enough cells, and a number where a typical row has one."""
    pairs = list(zip(row, typical, strict=False))[1:]
    aligned = any(is_number(cell) and is_number(other) for cell, other in pairs)
    leading = all(map(is_number, row[:1] + typical[:1]))
    return sum(map(bool, row)) >= len(roles) and (aligned or leading)


def _header_line(above: list[int], rows: Rows, width: int, roles: Roles) -> int | None:
    named = [number for number in above if names_all_roles(rows[number], roles)]
    if named:
        return named[-1]
    return next((n for n in above if len(roles) <= sum(map(bool, rows[n])) <= width), None)


def _commented_header(
    lines: list[str], first_row: list[str], delimiter: str, roles: Roles
) -> tuple[int | None, list[str]]:
    """SNAP and NumPy put the header in a comment."""
    for number, line in reversed(list(enumerate(lines, 1))):
        for text in (line.lstrip("#% \t"), line):
            cells = split_line(text, delimiter)
            if len(cells) == len(first_row) and names_all_roles(cells, roles):
                return number, cells
    return None, []
