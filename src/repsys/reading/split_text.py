"""Splitting the lines of a text into cells, keeping track of line numbers."""

import os
import re
from typing import IO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from repsys.reading.parse import Rows
from repsys.reading.syntax import COMMENT_MARKS, split_and_check, split_line
from repsys.reading.text_layout import Layout
from repsys.support import progress
from repsys.support.arrays import Integers
from repsys.support.errors import InputError

_BLOCK = 1 << 21  # characters
_LONGEST_CELL = 10_000  # lines


class _Block(NamedTuple):
    """Some consecutive lines, split into cells."""

    cells: pa.Array  # of all rows, trimmed
    offsets: Integers  # where each row starts among the cells, and the last one ends
    numbers: Integers  # the line on which each row starts
    comments: list[tuple[int, str]]  # with their line numbers
    length: int  # in lines
    strays: tuple[int, ...] = ()  # lines with a stray quote


def split_text(text: IO[str], layout: Layout, rows: Rows) -> None:
    """Add the text to `rows`, a block at a time."""
    text.seek(0)
    for number in range(1, layout.first_line):
        line = text.readline().replace("\ufeff", "").strip()
        if number > (rows.options.skip_lines or 0):
            _check_comment(number, line, layout)
    first, done, size = layout.first_line, 0, os.fstat(text.fileno()).st_size
    strays: list[int] = []
    while chunk := text.read(_BLOCK) + text.readline():
        # Files that were joined hold a byte-order mark at each seam.
        chunk = chunk.replace("\ufeff", "").removesuffix("\n")
        block = _split_simple(chunk, layout, first) or _split_any(chunk, text, layout, first)
        _add(block, layout, rows)
        strays += block.strays
        first, done = first + block.length, done + len(chunk)
        progress.report(done, size)
    if strays:
        rows.warnings.append(
            f"line {strays[0]}: a quote that does not enclose a cell was read as part of the text "
            f"({len(strays):,} in all)"
        )


def _split_simple(chunk: str, layout: Layout, first: int) -> _Block | None:
    """Split lines quickly with Arrow. `first` is the number of the first.

    Returns None if a quote is stray, or encloses a delimiter, a quote or a line break.
    """
    by_space = layout.delimiter == " "
    lines = pc.split_pattern(pa.array([chunk]), "\n").flatten()
    lines = pc.utf8_trim(lines, " \t" if by_space else " ")
    numbers = first + np.arange(len(lines))
    is_comment = np.any([pc.starts_with(lines, mark) for mark in COMMENT_MARKS], axis=0)
    data = lines.filter(~is_comment)
    split = (
        pc.ascii_split_whitespace(data) if by_space else pc.split_pattern(data, layout.delimiter)
    )
    cells = pc.utf8_trim_whitespace(split.flatten())
    if '"' in chunk:
        is_quoted = pc.starts_with(cells, '"')
        if not pc.all(
            pc.match_substring_regex(cells.filter(is_quoted), '^"[^"]*"$'), min_count=0
        ).as_py():
            return None
        cells = pc.if_else(is_quoted, pc.utf8_trim_whitespace(pc.utf8_trim(cells, '"')), cells)
    comments = zip(numbers[is_comment], lines.filter(is_comment).to_pylist(), strict=True)
    return _Block(cells, split.offsets.to_numpy(), numbers[~is_comment], list(comments), len(lines))


def _split_any(chunk: str, more: IO[str], layout: Layout, first: int) -> _Block:
    """Split lines in Python, whatever their quotes. Reads on in `more` to finish a quoted cell."""
    lines, index = chunk.split("\n"), 0
    cells: list[str] = []
    offsets, numbers, comments, strays = [0], [], [], []
    while index < len(lines):
        if lines[index].lstrip(" ").startswith(COMMENT_MARKS):
            comments.append((first + index, lines[index].strip()))
            index += 1
            continue
        numbers.append(first + index)
        row, is_stray = split_and_check(lines[index], layout.delimiter)
        if is_stray and (longer := _row_of_several_lines(lines, index, more, layout)):
            row, index = longer
        elif is_stray:
            strays.append(first + index)
        cells += row
        offsets.append(len(cells))
        index += 1
    arrays = pa.array(cells, pa.string()), np.array(offsets), np.array(numbers, int)
    return _Block(*arrays, comments, len(lines), tuple(strays))


def _row_of_several_lines(
    lines: list[str], start: int, more: IO[str], layout: Layout
) -> tuple[list[str], int] | None:
    """The cells and last line of a row whose quote closes further down. Extends `lines` at need.

    If two of the lines could be rows by themselves, they are, and the quote is stray.
    """
    whole_rows = quotes = 0
    for end in range(start, start + _LONGEST_CELL):
        if end == len(lines):
            if not (line := more.readline()):
                return None
            lines.append(line.removesuffix("\n"))
        whole_rows += layout.is_row(split_line(lines[end], layout.delimiter))
        if whole_rows > 1:
            return None
        quotes += lines[end].count('"')
        if quotes % 2 == 0:
            row, is_stray = split_and_check("\n".join(lines[start : end + 1]), layout.delimiter)
            return None if is_stray else (row, end)
    return None


def _check_comment(number: int, line: str, layout: Layout) -> None:
    """Refuse a comment that could be data: `#fan,bob,1` may be a rating by `#fan`."""
    if number == layout.template_line or not re.match(r"[#%]+[^#%\s]", line):
        return
    cells = split_line(line, layout.delimiter)
    if len(cells) == len(layout.template) and layout.is_row(cells):
        raise InputError(
            f"line {number}: {line[:40]!r} may be a comment or data; "
            f"put a space after the {line[0]} of a comment, or quotes around an id"
        )


def _add(block: _Block, layout: Layout, rows: Rows) -> None:
    """Drop the block's empty rows, check the width of the others, and add them to `rows`."""
    for number, line in block.comments:
        _check_comment(number, line, layout)
    cells, offsets = block.cells, block.offsets
    filled_before = np.concatenate([[0], np.cumsum(pc.binary_length(cells).to_numpy() > 0)])
    kept = filled_before[offsets[1:]] > filled_before[offsets[:-1]]
    starts, ends, numbers = offsets[:-1][kept], offsets[1:][kept], block.numbers[kept]
    rows.skipped += len(block.comments) + len(kept) - len(numbers)

    # Any difference in width, but for empty cells at the end, may have shifted columns.
    width = len(layout.template)
    overfull = filled_before[ends] > filled_before[np.minimum(starts + width, ends)]
    ragged = np.flatnonzero(overfull | (ends - starts < layout.fewest_cells))
    if len(ragged):
        row = ragged[0]
        hint = ""
        if numbers[row] in block.strays:
            hint = "; a quote is not closed"
        elif row == 1 and numbers[0] == layout.template_line and "rater" in layout.columns:
            hint = f"; if line {numbers[0]} is no data, add --skip-lines {numbers[0]}"
        if layout.columns.keys() == {"rater", "ratee"} and not layout.has_header:
            hint += "; an adjacency list must be rewritten with a row for each edge"
        raise InputError(
            f"line {numbers[row]}: expected {width} cells, as on line {layout.template_line}, "
            f"but found {ends[row] - starts[row]}{hint}"
        )
    columns = {field: cells.take(starts + i) for field, i in layout.columns.items()}
    if layout.has_header:
        same = [pc.equal(columns[f], layout.template[i]) for f, i in layout.columns.items()]
        rows.refuse(np.all(same, axis=0), numbers, "the header is repeated here; remove the line")
    rows.add(columns, numbers)
