"""Writing tables and plots. A write that fails leaves the earlier file as it was."""

import json
from pathlib import Path
from typing import IO, Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

from repsys.support.errors import InputError
from repsys.support.files import atomic_path
from repsys.support.spreadsheets import ESCAPED, FORMULA

FORMAT_VERSION = 1
TABLES, PICTURES = (".csv", ".parquet"), (".png", ".pdf", ".svg")


def write_table(frame: pd.DataFrame, path: Path, **metadata: object) -> None:
    """Write CSV or Parquet, by the suffix. Parquet has `metadata` as JSON under `repsys`."""
    check_destination(path)
    try:
        with atomic_path(path) as partial, partial.open("wb") as file:
            if path.suffix.lower() == ".csv":
                write_csv(frame, file)
            else:
                table = pa.Table.from_pandas(frame, preserve_index=False)
                about = json.dumps({"format_version": FORMAT_VERSION, **metadata})
                pq.write_table(table.replace_schema_metadata({"repsys": about}), file)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def write_csv(frame: pd.DataFrame, file: IO[bytes]) -> None:
    """Write UTF-8, with an apostrophe before text that a spreadsheet would run as a formula."""
    table = pa.Table.from_pandas(frame, preserve_index=False)
    for index, field in enumerate(table.schema):
        if pa.types.is_string(field.type) or pa.types.is_large_string(field.type):
            safe = pc.replace_substring_regex(table[index], FORMULA, ESCAPED)
            table = table.set_column(index, field, safe)
    # The header is written here, because Arrow would put each name in quotes.
    file.write(",".join(table.column_names).encode() + b"\n")
    pyarrow.csv.write_csv(table, file, pyarrow.csv.WriteOptions(include_header=False))


def write_plot(table: pd.DataFrame, summary: dict[str, Any], path: Path) -> None:
    from repsys.plotting.saving import save
    from repsys.ratings.plot import reputations

    table = table.copy(deep=False)
    table.attrs = {"summary": summary}
    save(reputations, [table], [path])


def check_destination(path: Path, *others: Path | None, suffixes: tuple[str, ...] = TABLES) -> None:
    """Refuse an output that cannot be written, or that is one of the other files."""
    for other in filter(None, others):
        both_exist = path.exists() and other.exists()
        if path.samefile(other) if both_exist else path.resolve() == other.resolve():
            raise InputError(f"the output {path} would overwrite {other}: choose another name")
        if other.is_dir() and path.resolve().is_relative_to(other.resolve()):
            raise InputError(f"the output {path} would become part of the input {other}")
    if path.suffix.lower() not in suffixes:
        raise InputError(f"the output {path} must end in {' or '.join(suffixes)}")
    if path.is_dir():
        raise InputError(f"the output {path} is a folder")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
