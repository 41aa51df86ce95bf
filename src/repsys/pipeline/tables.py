"""A study's table: a row per cell, as Parquet with its provenance and as CSV."""

import csv
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from repsys.errors import InputError
from repsys.files import atomic_path

if TYPE_CHECKING:
    import pandas as pd

FORMAT_VERSION = 1


def write_table(path: Path, rows: list[dict[str, Any]], provenance: dict[str, Any]) -> None:
    table = pa.Table.from_pylist(rows)
    # A standard error is null throughout where every cell has a single run.
    fields = [f.with_type(pa.float64()) if pa.types.is_null(f.type) else f for f in table.schema]
    metadata = {"repsys": json.dumps({"format_version": FORMAT_VERSION, **provenance})}
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as partial, partial.open("wb") as file:
        pq.write_table(table.cast(pa.schema(fields)).replace_schema_metadata(metadata), file)
    with (
        atomic_path(path.with_suffix(".csv")) as partial,
        partial.open("w", encoding="utf-8", newline="") as text,
    ):
        writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def read_table(path: Path) -> "pd.DataFrame":
    """The table, with its provenance in `attrs`."""
    with path.open("rb") as file:
        table = pq.ParquetFile(file).read()
    provenance = json.loads(table.schema.metadata[b"repsys"])
    if provenance["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path} was written by a newer repsys")
    frame = table.to_pandas()
    frame.attrs = provenance
    return frame
