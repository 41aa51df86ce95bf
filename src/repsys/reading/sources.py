"""The one way in for a user's table, whatever its form. The modules are the steps, in order.

1. unpack: a pipe, an archive or a workbook becomes a plain file.
2. decode: find a text file's encoding.
3. layout: find its delimiter and header, and what its first lines declare.
4. columns: decide which column holds what.
5. split: cut text, or a table whose columns have types, into blocks of cells.
6. parse: check the cells, and turn ratings and times into numbers.
7. number: give each id a number.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, Any, TypeAlias

from repsys.reading.columns import Wanted
from repsys.reading.decode import decoded
from repsys.reading.options import ReadOptions
from repsys.reading.parse import Rows
from repsys.reading.split_table import (
    is_networkx_text,
    networkx_edges,
    split_object,
    split_parquet,
)
from repsys.reading.split_text import split_text
from repsys.reading.text_layout import SAMPLE_LINES, detect_layout
from repsys.reading.unpack import File, is_file, is_parquet, unpacked
from repsys.support.errors import InputError

# Besides these: a networkx graph, and anything with the Arrow stream interface.
Source: TypeAlias = str | os.PathLike[str] | IO[Any] | Iterable[Any]


def read_rows(source: Source, wanted: Wanted, options: ReadOptions) -> Rows:
    """The wanted columns of the source. Content, not the file's name, decides the format."""
    rows = Rows()
    if is_file(source):
        with unpacked(source, options, rows.warnings) as file:
            _read_file(file, wanted, options, rows)
    else:
        split_object(source, wanted, options, rows)
    rows.check_whole()
    return rows


def read_lines(path: Path, options: ReadOptions, warnings: list[str]) -> list[str]:
    """The lines of a file that is no table, less empty ones and comments."""
    with unpacked(path, options, warnings) as file, decoded(file, options, warnings) as text:
        lines = [line.strip().strip("\ufeff") for line in text]
    return [line for line in lines if line and not line.startswith("# ")]


@contextmanager
def blaming(source: object, what: str) -> Iterator[None]:
    """Begin the message of any InputError with the source's name."""
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else f"the {what}"
    name = "standard input" if name == "-" else name
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None


def _read_file(file: File, wanted: Wanted, options: ReadOptions, rows: Rows) -> None:
    if is_parquet(file.path):
        return split_parquet(file.path, wanted, options, rows)
    with decoded(file, options, rows.warnings) as text:
        sample = [line.replace("\ufeff", "") for line in islice(text, SAMPLE_LINES)]
        skipped = options.skip_lines or 0
        sample[:skipped] = ["\n"] * len(sample[:skipped])
        text.seek(0)
        if is_networkx_text(sample):
            return split_object(networkx_edges(text), wanted, options, rows)
        split_text(text, detect_layout(sample, wanted, options.delimiter, rows), rows)
