"""The one way in for a user's table, whatever its form."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any, TypeAlias

from repsys.reading.columns import Wanted
from repsys.reading.decode import count_lines, decoded
from repsys.reading.options import ReadOptions
from repsys.reading.parse import Rows
from repsys.reading.split_table import split_object, split_parquet
from repsys.reading.split_text import split_text
from repsys.reading.structured import read_structured, structured_format
from repsys.reading.text_layout import SAMPLE_LINES, detect_layout
from repsys.reading.unpack import is_file, is_parquet, unpacked
from repsys.support.errors import InputError

# Besides these: a networkx graph, and anything with the Arrow stream interface.
Source: TypeAlias = str | os.PathLike[str] | IO[Any] | Iterable[Any]


def read_rows(source: Source, wanted: Wanted, options: ReadOptions) -> Rows:
    """The wanted columns of the source. Content, not the file's name, decides the format.

    A file is unpacked, decoded, examined for its layout and split into cells. Each `split_`
    function hands blocks of cells to `Rows`, which parses them and numbers the ids.
    """
    rows = Rows(options)
    if not is_file(source):
        split_object(source, wanted, rows)
        return rows.finish()
    with unpacked(source, options, rows.warnings) as file:
        if is_parquet(file.path):
            rows.format = "Parquet"
            split_parquet(file.path, wanted, rows)
            return rows.finish()
        length = count_lines(file.path, options)
        with decoded(file, options, rows.warnings) as text:
            sample = _first_lines(text, options.skip_lines or 0)
            if name := structured_format(sample):
                rows.format = name
                split_object(read_structured(name, chain(sample, text)), wanted, rows)
            else:
                rows.format = "a workbook" if file.is_sheet else "delimited text"
                layout = detect_layout(sample, length, wanted, rows)
                split_text(text, layout, rows)
    return rows.finish()


def read_lines(path: Path, options: ReadOptions, warnings: list[str]) -> list[str]:
    """The lines of a file that is no table, less empty ones and comments."""
    with unpacked(path, options, warnings) as file:
        if is_parquet(file.path):
            raise InputError("expected lines of text, not a folder or a Parquet file")
        count_lines(file.path, options)
        with decoded(file, options, warnings) as text:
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
    except UnicodeEncodeError as error:
        cause = "has a character that was not decoded; read your file with its own encoding"
        raise InputError(f"{name}: {error.object[:80]!a} {cause}") from None


def _first_lines(text: IO[str], skip: int) -> list[str]:
    """The lines that decide the format. Skipped ones are emptied, to keep the line numbers."""
    skipped = ["\n" for _ in zip(range(skip), text, strict=False)]
    return skipped + [line.replace("\ufeff", "") for line in islice(text, SAMPLE_LINES)]
