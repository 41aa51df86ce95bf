"""Working out a text file's delimiter, header and columns from its first lines."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from repsys.reading.columns import (
    Wanted,
    choose_columns,
    names_all,
    refuse_matrix,
    required,
)
from repsys.reading.options import DELIMITERS
from repsys.reading.parse import NUMERIC, Rows
from repsys.reading.plausibility import doubt_positions, is_count_line, refuse_syntax_in_ids
from repsys.reading.syntax import COMMENT_MARKS, is_number, is_rating, is_word, split_line
from repsys.support.errors import InputError

SAMPLE_LINES = 1000
Sample = dict[int, list[str]]  # cells by line number
_UNDIRECTED = re.compile(r"\A%\s*sym\b|^[#%] *undirected(?! *[:=?] *(false|no|0))", re.MULTILINE)
# What stands in for a missing rating, and is never the name of a column.
_GAP = re.compile(r"[\W\d]*|#?n/?a|nan|null|none", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """Where the data of a text file begin, and how its lines split into the wanted fields."""

    delimiter: str
    first_line: int  # of the data
    template_line: int
    template: list[str]  # the header or else the first row, whose width all rows must share
    columns: dict[str, int]  # by field
    has_header: bool  # outside a comment

    @cached_property
    def fewest_cells(self) -> int:
        """How many cells a row must have, given that empty ones at its end may be left out."""
        return 1 + max(*self.columns.values(), *(i for i, cell in enumerate(self.template) if cell))

    def is_row(self, cells: list[str]) -> bool:
        """Whether the cells could be a whole row of data."""
        ratings = [index for field, index in self.columns.items() if field in NUMERIC]
        return len(cells) >= self.fewest_cells and all(is_rating(cells[i]) for i in ratings)


def detect_layout(lines: list[str], length: int, wanted: Wanted, rows: Rows) -> Layout:
    """The layout that the first lines of a file of `length` lines show.

    What they declare, and any doubts about them, go to `rows`.
    """
    content = {
        number: line
        for number, line in enumerate(lines, 1)
        if re.search(r'[^\s,;|"]', line) and not line.lstrip(" ").startswith(COMMENT_MARKS)
    }
    if content:
        _read_declarations("".join(lines[: min(content) - 1]), content, rows)
    if not content:
        if length > len(lines):
            raise InputError(f"the first {len(lines):,} lines hold no data; remove them")
        raise InputError("the file holds no data")
    needed, delimiter = required(wanted), rows.options.delimiter
    delimiter = DELIMITERS.get(delimiter or "", delimiter) or _likeliest_delimiter(content, needed)
    sample = {number: split_line(line, delimiter) for number, line in content.items()}
    refuse_matrix(list(sample.values()), wanted)

    first, header_line = _find_start(sample, needed)
    if not header_line and rows.announced is None and "rater" in wanted:
        below = [row for number, row in sample.items() if number > first]
        following = len(below) + max(0, length - len(lines))
        if is_count_line(first, sample[first], below, following, rows):
            del sample[first]
            refuse_matrix(list(sample.values()), wanted)
            first, header_line = _find_start(sample, needed)
    above = [number for number in sample if number < first]
    if header_line:
        header = sample[header_line]
        first = header_line + 1  # whatever lies below a header is data, however broken
        if _omits_row_names(header, [n for n in sample if n >= first], sample, lines):
            header = ["", *header]
            rows.warnings.append(
                f"line {header_line} has no name for column 1, which was taken for R's row names"
            )
    else:
        comments = lines[: first - 1]
        header_line, header = _commented_header(comments, sample[first], delimiter, needed)
        _doubt_first_row(first, sample, wanted, rows)
    template_line, template = header_line or first, header or sample[first]
    try:
        columns = choose_columns(header or None, len(template), wanted, rows)
    except InputError as error:
        is_narrow = "rater" in wanted and len(template) < len(sample[max(sample)])
        advice = f"; if this line is no data, add --skip-lines {template_line}" * is_narrow
        raise InputError(f"line {template_line}: {error}{advice}") from None
    data = {number: row for number, row in sample.items() if number >= first}
    refuse_syntax_in_ids(data, columns, wanted)
    doubt_positions(list(data.values()), columns, wanted, rows)

    rows.skipped = first - 1 - bool(header_line)
    if titles := [number for number in above if number < first and number != header_line]:
        rows.warnings.append(
            f"line {titles[0]} ({lines[titles[0] - 1].strip()[:40]!r})"
            + (f" and {len(titles) - 1} more were" if titles[1:] else " was")
            + " skipped as a title"
        )
    return Layout(delimiter, first, template_line, template, columns, header_line in sample)


def _read_declarations(comments: str, content: dict[int, str], rows: Rows) -> None:
    """Note what KONECT, SNAP and Matrix Market declare in the comments above the data.

    Matrix Market's line of sizes is removed from `content`.
    """
    comments = comments.strip().lower()
    rows.bipartite = bool(re.match(r"%\s*bip\b", comments))
    rows.undirected = bool(_UNDIRECTED.search(comments))
    if not re.match(r"%+matrixmarket", comments):
        return
    kind = re.match(r"\S+\s+matrix\s+coordinate\s+(?!complex)\w+\s+(general|symmetric)", comments)
    size = content.pop(min(content)).split()
    if not kind or len(size) != 3 or not all(map(str.isdecimal, size)):
        raise InputError(
            "line 1: a Matrix Market file must be 'coordinate' and 'general' or 'symmetric', "
            "and begin with a line of its three sizes"
        )
    rows.undirected, rows.announced = kind[1] == "symmetric", int(size[2])
    if size[0] != size[1] and rows.options.bipartite is None:
        rows.warnings.append(
            f"the matrix is {size[0]} × {size[1]}: if its rows and columns are different "
            "entities, such as users and items, they need --bipartite"
        )


def _likeliest_delimiter(content: dict[int, str], wanted: Wanted) -> str:
    """The delimiter that reveals a header, or else gives the most usable rows of equal width."""
    hint = re.fullmatch(r'\W*sep=(.)"?\n?', next(iter(content.values())))  # Excel's convention
    is_rated = not NUMERIC.isdisjoint(wanted)
    candidates = [*DELIMITERS.values(), "::"]
    if all(map(_has_only_decimal_commas, content.values())):
        candidates.remove(",")
    support = {}
    for delimiter in candidates:
        if hint and hint[1] == delimiter:
            return delimiter
        rows = [split_line(line, delimiter) for line in content.values()]
        rows = [row for row in rows if len(row) >= len(wanted)]
        widths = Counter(len(row) for row in rows if not is_rated or any(map(is_rating, row)))
        named = any(names_all(row, wanted) for row in rows[:10])
        weight = 0.5 if delimiter == " " else 1  # spaces also occur within and around cells
        support[delimiter] = (named, weight * max(widths.values(), default=0))
    best = max(support, key=lambda delimiter: support[delimiter])
    if support[best] == (False, 0):
        number, line = next(iter(content.items()))
        raise InputError(
            f"line {number}: expected {', '.join(wanted)}{' (a number)' * is_rated}, separated by "
            f"commas, semicolons, tabs or spaces, but found {line.strip()[:60]!r}"
        )
    return best


def _has_only_decimal_commas(line: str) -> bool:
    """Whether every comma is part of a number that follows two ids, as in `ann bob 0,5`."""
    return all(i >= 2 and is_number(cell) for i, cell in enumerate(line.split()) if "," in cell)


def _find_start(sample: Sample, wanted: Wanted) -> tuple[int, int | None]:
    """The first line of data, and the line of the header if there is one."""
    first = _first_data_line(sample, wanted)
    above = [number for number in sample if number < first]
    return first, _header_line(above, sample, len(sample[first]), wanted)


def _omits_row_names(header: list[str], data: list[int], sample: Sample, lines: list[str]) -> bool:
    """Whether each row begins with a name that the header has no cell for, as R writes tables.

    R's row names are distinct. They are quoted, or else count from 1.
    """
    if any(len(sample[number]) != len(header) + 1 for number in data):
        return False
    names = [sample[number][0] for number in data]
    are_quoted = all(lines[number - 1].startswith('"') for number in data)
    counted = [str(i + 1) for i in range(len(names))]
    are_row_names = len(set(names)) == len(names) > 1 and (are_quoted or names == counted)
    return are_row_names and any(sample[number][-1] for number in data)


def _first_data_line(sample: Sample, wanted: Wanted) -> int:
    """The first line that is not a title or a header."""
    is_value = _mark_of_data(sample, wanted)
    marked = {number: row for number, row in sample.items() if any(map(is_value, row))}
    for number, row in sample.items():
        if _is_numbering(row) and number == min(sample) and len(sample) > 1:
            return next(n for n in sample if n > number)
        if any(map(is_number, row)) or not names_all(row, wanted):
            continue
        if number in marked and _ids_recur(number, sample):  # u, v, trust may be a rating
            continue
        below = next((n for n in sample if n > number), None)
        is_bare_and_alone = is_value is bool and len(sample) == 1
        if below is None and (number not in marked or is_bare_and_alone):
            raise InputError("the file holds a header but no data")
        earlier = (marked[n] for n in marked if n < number)
        if below and not any(_is_data(r, sample[below], len(wanted), is_value) for r in earlier):
            return below
        break
    typical = _typical_row(list(marked.values()) or list(sample.values()))
    data = (n for n, row in marked.items() if _is_data(row, typical, len(wanted), is_value))
    first = next(data, min(sample))
    ids = {cell for n, row in sample.items() if n >= first for cell in row if cell}
    # Above an edge list of numbers, a word and an empty cell are a title and no broken edge.
    heed_gaps = is_value is bool or not NUMERIC.isdisjoint(wanted)
    return next(
        number
        for number, row in sample.items()
        if number == first or _is_broken_data(row, ids, len(wanted), heed_gaps)
    )


def _mark_of_data(sample: Sample, wanted: Wanted) -> Callable[[str], bool]:
    """A test for the cells that set data apart from a header: numbers, rating words, or any."""
    numbers, words = (
        sum(any(map(test, row)) for row in sample.values()) for test in (is_number, is_word)
    )
    if NUMERIC.isdisjoint(wanted):  # a bare edge list
        return is_number if numbers >= max(len(sample) - 2, len(sample) / 2) else bool
    return is_word if words > 2 * numbers else is_number


def _is_numbering(row: list[str]) -> bool:
    """Whether this is the header that pandas writes above its index and unnamed columns."""
    return row == ["", *map(str, range(len(row) - 1))]


def _ids_recur(number: int, sample: Sample) -> bool:
    """Whether one of this line's first two cells occurs in another row, as an id would."""
    others = (row for row in sample.values() if row != sample[number])
    return any(not set(sample[number][:2]).isdisjoint(row) for row in others)


def _is_broken_data(row: list[str], ids: set[str], width: int, heed_gaps: bool) -> bool:
    """Whether a row above the data is a faulty row of data, and so no title or header.

    It is if it begins with a number or a known id, or has a gap where its rating should be.
    """
    has_gap = len(row) >= width and all(row[: width - 1]) and _GAP.fullmatch(row[width - 1])
    return bool(
        (has_gap and heed_gaps) or any(map(is_number, row[:1])) or ids.intersection(row[:2])
    )


def _typical_row(rows: list[list[str]]) -> list[str]:
    """The last row of the commonest width."""
    width = Counter(map(len, rows)).most_common(1)[0][0]
    return next(row for row in reversed(rows) if len(row) == width)


def _is_data(
    row: list[str], typical: list[str], width: int, is_value: Callable[[str], bool]
) -> bool:
    """Whether a row has enough cells, and a value where a typical row has one."""
    pairs = list(zip(row, typical, strict=False))[1:]
    aligned = any(is_value(cell) and is_value(other) for cell, other in pairs)
    leading = all(map(is_number, row[:1] + typical[:1]))
    return sum(map(bool, row)) >= width and (aligned or leading)


def _header_line(above: list[int], sample: Sample, width: int, wanted: Wanted) -> int | None:
    """Which line above the data is the header: one with known names, or else one that fits."""
    named = [number for number in above if names_all(sample[number], wanted)]
    if named:
        return named[-1]
    return next((n for n in above if len(wanted) <= sum(map(bool, sample[n])) <= width), None)


def _commented_header(
    lines: list[str], first_row: list[str], delimiter: str, wanted: Wanted
) -> tuple[int | None, list[str]]:
    """The line and cells of a header in a comment, where SNAP and NumPy put it."""
    for number, line in reversed(list(enumerate(lines, 1))):
        for text in (line.lstrip("#% \t"), line):
            cells = split_line(text, delimiter)
            if len(cells) == len(first_row) and names_all(cells, wanted):
                return number, cells
    return None, []


def _doubt_first_row(first: int, sample: Sample, wanted: Wanted, rows: Rows) -> None:
    """Warn if the first row could also be a header, as `0,1,2` or `who,whom,trust` could."""
    row = sample[first]
    remedy = f"add --skip-lines {first}" if "rater" in wanted else "remove it"
    read = f"line {first} was read as data; {remedy} if it only"
    after = next((sample[number] for number in sample if number > first), [])
    begins_sorted_edges = len(row) == 2 and not set(row).isdisjoint(after)  # 0 1, and then 0 2
    if _is_numbering(["", *row]) and not begins_sorted_edges:
        rows.warnings.append(f"{read} numbers the columns")
    elif not any(map(is_number, row)) and not _ids_recur(first, sample):
        rows.warnings.append(f"{read} names the columns")
