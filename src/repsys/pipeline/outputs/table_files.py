"""A study's table: a row per cell, as Parquet with its provenance and as CSV."""

import csv
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from repsys.support.errors import InputError
from repsys.support.spreadsheets import escape_formula

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1


def build_table(rows: list[dict[str, Any]], provenance: dict[str, Any]) -> pa.Table:
    """The rows as a table. A result that an older revision did not compute is null."""
    names = dict.fromkeys(max(rows, key=len, default=())) | {n: None for row in rows for n in row}
    columns = {name: [row.get(name) for row in rows] for name in names}
    table = pa.table({name: _of_one_type(values) for name, values in columns.items()})
    # A standard error is null throughout where every cell has a single run.
    fields = [f.with_type(pa.float64()) if pa.types.is_null(f.type) else f for f in table.schema]
    metadata = {"repsys": json.dumps({"format_version": FORMAT_VERSION, **provenance})}
    return table.cast(pa.schema(fields)).replace_schema_metadata(metadata)


def _of_one_type(values: list[Any]) -> Any:
    """A column's values, as text if their types differ, as those of a user's option may."""
    try:
        return pa.array(values)
    except (pa.ArrowInvalid, pa.ArrowTypeError):
        return [None if value is None else str(value) for value in values]


def write_table(table: pa.Table, parquet: Path, text: Path) -> None:
    """Write the table as Parquet, and as CSV in which no text can pass for a formula."""
    with parquet.open("wb") as file:
        pq.write_table(table, file)
    with text.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(table.column_names)
        columns = (map(escape_formula, column.to_pylist()) for column in table.columns)
        writer.writerows(zip(*columns, strict=True))


def read_table(content: bytes, path: Path) -> "pd.DataFrame":
    """The table in the bytes of a Parquet file. `path` names that file in an error."""
    frame = to_frame(pq.ParquetFile(pa.BufferReader(content)).read())
    if frame.attrs["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path} was written by a newer repsys")
    return frame


def to_frame(table: pa.Table) -> "pd.DataFrame":
    """The table, with its provenance in `attrs`."""
    frame = table.to_pandas()
    frame.attrs = json.loads(table.schema.metadata[b"repsys"])
    return frame
