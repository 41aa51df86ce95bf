"""Checks on a table's first rows for what would otherwise be misread in silence."""

import re
from collections.abc import Sequence
from itertools import pairwise

from repsys.reading.columns import Wanted
from repsys.reading.parse import Rows
from repsys.reading.syntax import is_number
from repsys.support.errors import InputError

Cells = Sequence[Sequence[str]]  # by row, then by column
_ENOUGH = 10  # rows or values, for a pattern among them to be more than chance
_SYNTAX = re.compile(r".*[;:,]|[-<=>]{2,}")  # a separator at the end, or an arrow


def is_count_line(number: int, row: list[str], below: Cells, following: int, rows: Rows) -> bool:
    """Whether the first row of data only counts the entities and rows, as `12 60` may.

    `below` holds the next rows, and `following` is the number of all of them. A row that could
    equally be data is kept, with a warning.
    """
    cells = list(filter(None, row))
    if not below or len(cells) > 3 or not all(re.fullmatch("[0-9]{1,15}", c) for c in cells):
        return False
    *sizes, count = map(int, cells)
    # Beyond the sample only line ends were counted, and the file's last lines may be empty.
    slack = 2 * (following > len(below))
    counts_rows = abs(count - following) <= slack
    if all(len(list(filter(None, other))) != len(cells) for other in below):
        is_certain = is_possible = counts_rows and len(below) > 1
    else:
        # In an edge list `n m`, both numbers stand in columns of ids.
        columns = [_column(below, i) for i in range(len(cells))]
        columns = [columns[0] + columns[1]] * 2 if len(cells) == 2 else columns
        largest = max(map(abs, _numbers(columns[-1])), default=0)
        sized = list(zip(sizes, columns, strict=False))
        could_count = len(below) > 2 and all(size >= len(set(ids)) for size, ids in sized)
        # The rows may be only a part of those counted, or each be counted in both directions.
        stands_out = count > 2 * largest and count >= following / 2
        stands_out &= all(size >= max(_numbers(ids), default=0) for size, ids in sized)
        is_possible = could_count and (counts_rows or stands_out)
        is_no_rating = len(cells) == 3 and count > max(following, 100 * largest) and largest > 0
        is_certain = is_possible and (count > largest if counts_rows else is_no_rating)
    line = f"line {number} ({' '.join(cells)!r})"
    if is_certain and rows.options.skip_lines is None:
        rows.warnings.append(f"{line} was skipped as a line of counts; --skip-lines 0 keeps it")
        return True
    if is_possible:
        rows.warnings.append(
            f"{line} was read as data; if it only gives counts, add --skip-lines {number}"
        )
    return False


def refuse_syntax_in_ids(
    sample: dict[int, list[str]], columns: dict[str, int], wanted: Wanted
) -> None:
    """Refuse a column in which most ids hold the punctuation of some format, as `(1` or `->` do.

    A column that the user chose is accepted, since real ids such as `2001:db8::` look like that.
    """
    for field in (it for it in ("rater", "ratee") if it in wanted and wanted[it] is None):
        ids = {n: row[columns[field]] for n, row in sample.items() if len(row) > columns[field]}
        odd = [number for number, cell in ids.items() if _has_syntax(cell)]
        if 2 * len(odd) > len(ids):
            raise InputError(
                f"line {odd[0]}: {ids[odd[0]][:40]!r} is no id but has the punctuation of tuples, "
                f"arrows or code; export the data as CSV, or name the ids' column with --{field}"
            )


def doubt_positions(sample: Cells, columns: dict[str, int], wanted: Wanted, rows: Rows) -> None:
    """Warn if position chose among columns without names, and the choice looks wrong."""
    if "rater" not in wanted or not rows.spare or len(sample) < _ENOUGH:
        return
    guessed = [field for field in wanted if wanted[field] is None]
    ids = {columns[field]: _column(sample, columns[field]) for field in ("rater", "ratee")}
    others = {i: _column(sample, i) for i in range(len(sample[0])) if i not in ids}
    doubt = None
    if "rater" in guessed or "ratee" in guessed:
        doubt = _doubt_about_ids(ids, others)
    if not doubt and "rating" in guessed:
        scales = (i for i in rows.spare if _is_scale(others.get(i, [])))
        doubt = next((f"column {i + 1} could also be the rating" for i in scales), None)
    if doubt:
        taken = " and ".join(str(columns[field] + 1) for field in ("rater", "ratee"))
        rating = f" and {rows.columns['rating']} as the rating" if "rating" in wanted else ""
        rows.warnings.append(
            f"columns {taken} were read as the ids{rating}, but {doubt}; "
            f"choose with {', '.join(f'--{field}' for field in guessed)}"
        )


def _doubt_about_ids(ids: dict[int, list[str]], others: dict[int, list[str]]) -> str | None:
    """A sign that one of the other columns holds ids, in place of those taken or beside them."""
    following = next(iter(others.values()), [])
    if len(set(following)) > 3 and not any(re.fullmatch(r"-\d+|-?\d*\.\d+", c) for c in following):
        for index, column in ids.items():
            if len(set(column)) == 1:
                return f"column {index + 1} is {column[0][:40]!r} in all the first rows"
            if index == 0 and _counts_up(column):
                return "column 1 only counts up, as in row numbers or an adjacency list"
    for other, values in others.items():
        for index, column in ids.items():
            shared = len(set(values) & set(column))
            if shared > max(_ENOUGH, 0.6 * len({*values, *column})):
                return f"column {other + 1} holds the same ids as column {index + 1}"
    return None


def _counts_up(column: list[str]) -> bool:
    """Whether the cells are numbers, each larger than the one before."""
    numbers = _numbers(column)
    return len(numbers) == len(column) and all(a < b for a, b in pairwise(numbers))


def _is_scale(column: list[str]) -> bool:
    """Whether the cells are a few small numbers that recur, as stars do."""
    numbers = _numbers(column)
    is_few = 2 <= len(set(numbers)) <= min(21, len(column) / 2)
    return is_few and len(numbers) == len(column) and max(map(abs, numbers)) <= 100


def _has_syntax(cell: str) -> bool:
    is_unbalanced = any(cell.count(left) != cell.count(right) for left, right in ("()", "[]", "{}"))
    return is_unbalanced or bool(_SYNTAX.fullmatch(cell))


def _column(sample: Cells, index: int) -> list[str]:
    return [row[index] for row in sample if len(row) > index]


def _numbers(cells: list[str]) -> list[float]:
    return [float(re.sub("[−–]", "-", c).replace(",", ".")) for c in cells if is_number(c)]
