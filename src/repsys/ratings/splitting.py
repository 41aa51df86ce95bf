"""Splitting lines of text into cells, keeping track of line numbers."""

import csv
from collections.abc import Iterator
from itertools import chain
from typing import IO, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from repsys.arrays import Integers
from repsys.errors import InputError

# In order of preference: a semicolon file may hold decimal commas, and any file spaces.
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
COMMENT_MARKS = ("#", "%")
_BLOCK = 1 << 21  # characters


class Block(NamedTuple):
    rows: pa.ListArray  # of untrimmed cells
    lines: Integers  # where each row starts
    comments: list[tuple[int, str]]  # with their line numbers


def split_line(line: str, delimiter: str) -> list[str]:
    """One line's trimmed cells, however badly it is quoted."""
    try:
        cells: list[str] = next(
            _reader(iter([_tidy(line, delimiter)]), delimiter, strict=False), []
        )
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def split_blocks(text: IO[str], delimiter: str, first_line: int) -> Iterator[Block]:
    """The rest of the text, a block at a time. `first_line` is the number of its next line."""
    while block := text.read(_BLOCK) + text.readline():
        block = block.removesuffix("\n")
        if '"' in block:
            rows, count = _split_quoted(block.split("\n"), text, delimiter, first_line)
        else:
            rows, count = _split_plain(block, delimiter, first_line)
        yield rows
        first_line += count


def _split_plain(block: str, delimiter: str, first_line: int) -> tuple[Block, int]:
    lines = pc.split_pattern(pa.array([block]), "\n").flatten()
    numbers = first_line + np.arange(len(lines))
    trimmed = pc.utf8_trim(lines, " \t" if delimiter == " " else " ")
    is_comment = np.any([pc.starts_with(trimmed, mark) for mark in COMMENT_MARKS], axis=0)
    comments = zip(numbers[is_comment], trimmed.filter(is_comment).to_pylist(), strict=True)
    data = trimmed.filter(~is_comment)
    rows = (
        pc.ascii_split_whitespace(data) if delimiter == " " else pc.split_pattern(data, delimiter)
    )
    return Block(rows, numbers[~is_comment], list(comments)), len(lines)


def _split_quoted(
    lines: list[str], more: IO[str], delimiter: str, first_line: int
) -> tuple[Block, int]:
    """Arrow's CSV reader lets an unclosed quote swallow rows in silence; the standard one won't."""
    rows: list[list[str]] = []
    numbers, comments = [], []
    done = 0  # lines that belong to finished rows

    def feed() -> Iterator[str]:
        for index, line in enumerate(chain(lines, more)):  # a cell may run on past the block
            if index == done and line.lstrip(" ").startswith(COMMENT_MARKS):
                comments.append((first_line + index, line.strip()))
                line = ""
            yield _tidy(line, delimiter) + "\n"

    reader = _reader(feed(), delimiter, strict=True)
    try:
        while done < len(lines):
            row = next(reader)
            if not comments or comments[-1][0] != first_line + done:
                rows.append(row)
                numbers.append(first_line + done)
            done = reader.line_num
    except csv.Error:
        raise InputError(
            f"line {first_line + done}: a quote is not closed, or text follows the closing quote"
        ) from None
    return Block(pa.array(rows, pa.list_(pa.string())), np.array(numbers, int), comments), done


def _tidy(line: str, delimiter: str) -> str:
    return (line.replace("\t", " ") if delimiter == " " else line).strip(" \n")


def _reader(lines: Iterator[str], delimiter: str, *, strict: bool) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
