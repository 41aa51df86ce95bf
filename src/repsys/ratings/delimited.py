"""Reading delimited text: CSV, TSV, and SNAP and KONECT edge lists."""

import re
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from repsys.errors import InputError
from repsys.ratings.cells import Records, is_number
from repsys.ratings.columns import Roles
from repsys.ratings.layout import Layout, detect_layout
from repsys.ratings.options import InferOptions
from repsys.ratings.splitting import Block, split_blocks, split_line
from repsys.ratings.text import open_text, vet

_SAMPLE_LINES = 1000


def read_delimited(path: Path, roles: Roles, options: InferOptions) -> Records:
    records = Records(list(roles), "line")
    encoding = vet(path, options, records.warnings)
    with open_text(path, encoding) as text:
        sample = list(islice(text, _SAMPLE_LINES))
    layout = detect_layout(sample, roles, options.delimiter)
    _note_preamble(sample, layout, records)
    with open_text(path, encoding) as text:
        for _ in range(layout.first_line - 1):
            text.readline()
        for block in split_blocks(text, layout.delimiter, layout.first_line):
            _add_block(block, layout, records)
    return records


def _note_preamble(sample: list[str], layout: Layout, records: Records) -> None:
    if re.match(r"%\s*bip\s", sample[0]):
        raise InputError(
            "line 1: in a bipartite KONECT file, a rater and a ratee with the same number are "
            "different entities; give one side a prefix and remove this line"
        )
    records.symmetric = re.match(r"%\s*sym\s", sample[0]) is not None
    records.columns = [
        repr(layout.template[i]) if layout.header_line else f"column {i + 1}"
        for i in layout.columns
    ]
    records.skipped = layout.first_line - 1 - bool(layout.header_line)
    for number, line in enumerate(sample[: layout.first_line - 1], 1):
        if line.lstrip(" ").startswith(("#", "%")):
            _check_comment(number, line.strip(), layout)
    if layout.titles:
        first, *others = layout.titles
        records.warnings.append(
            f"line {first} ({sample[first - 1].strip()[:40]!r})"
            + (f" and {len(others)} more were" if others else " was")
            + " skipped as a title"
        )
    if layout.template == [str(i) for i in range(len(layout.template))] and not layout.header_line:
        records.warnings.append(
            f"line {layout.first_line} was read as data; remove it if it only numbers the columns"
        )


def _check_comment(number: int, line: str, layout: Layout) -> None:
    """`#fan,bob,1` may be a comment, or a rating by `#fan`."""
    if re.match(r"[#%]+(\s|$)", line):
        return
    cells = split_line(line, layout.delimiter)
    if len(cells) == len(layout.template) and is_number(cells[layout.columns[-1]]):
        raise InputError(
            f"line {number}: {line[:40]!r} may be a comment or data; "
            f"put a space after the {line[0]} of a comment, or quotes around an id"
        )


def _add_block(block: Block, layout: Layout, records: Records) -> None:
    for number, line in block.comments:
        _check_comment(number, line, layout)
    cells = pc.utf8_trim_whitespace(block.rows.flatten())
    offsets = block.rows.offsets.to_numpy()
    filled_before = np.concatenate([[0], np.cumsum(pc.binary_length(cells).to_numpy() > 0)])
    kept = filled_before[offsets[1:]] > filled_before[offsets[:-1]]
    starts, ends, lines = offsets[:-1][kept], offsets[1:][kept], block.lines[kept]
    records.skipped += len(block.comments) + len(kept) - len(lines)

    # Empty cells at the end of a row are harmless. Any other difference may have shifted columns.
    width = len(layout.template)
    needed = 1 + max(*layout.columns, *(i for i, cell in enumerate(layout.template) if cell))
    overfull = filled_before[ends] > filled_before[np.minimum(starts + width, ends)]
    ragged = np.flatnonzero(overfull | (ends - starts < needed))
    if len(ragged):
        row = ragged[0]
        raise InputError(
            f"line {lines[row]}: expected {width} cells, as on line "
            f"{layout.header_line or layout.first_line}, but found {ends[row] - starts[row]}"
        )
    records.add([cells.take(starts + column) for column in layout.columns], lines)
