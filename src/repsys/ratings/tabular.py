"""Reading tables whose columns have types: Parquet files and DataFrames."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from repsys.errors import InputError
from repsys.ratings.cells import Records
from repsys.ratings.columns import Roles, choose_columns
from repsys.ratings.options import InferOptions
from repsys.ratings.text import check_size

_BATCH = 1 << 16  # rows


def read_parquet(path: Path, roles: Roles, options: InferOptions) -> Records:
    try:
        with pq.ParquetFile(path) as file:
            names = file.schema_arrow.names
            records, chosen = _start(names, roles)
            wanted = [names[i] for i in chosen]
            if any(names.count(name) > 1 for name in wanted):
                raise InputError("two columns have the same name")
            metadata = file.metadata
            groups = map(metadata.row_group, range(metadata.num_row_groups))
            check_size(metadata.num_rows, sum(group.total_byte_size for group in groups), options)
        rows = size = 0
        # Repeated text is stored once, and must be measured before it is spelt out.
        with pq.ParquetFile(path, read_dictionary=wanted, pre_buffer=False) as file:
            for batch in file.iter_batches(_BATCH, columns=wanted):
                size += sum(map(_expanded_size, batch.columns))
                check_size(rows, size, options)
                _add([batch[name] for name in wanted], rows, records)
                rows += len(batch)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"the Parquet data is damaged or cannot be used ({error})") from None
    return records


def read_frame(frame: pd.DataFrame, roles: Roles, options: InferOptions) -> Records:
    check_size(len(frame), 0, options)
    records, chosen = _start([str(name) for name in frame.columns], roles)
    for first in range(0, len(frame), _BATCH):
        _add([_to_arrow(frame.iloc[first : first + _BATCH, i]) for i in chosen], first, records)
    return records


def _start(names: list[str], roles: Roles) -> tuple[Records, list[int]]:
    unnamed = names == [str(i) for i in range(len(names))]  # as pandas numbers them
    chosen = choose_columns(None if unnamed else names, len(names), roles)
    found = [f"column {i + 1}" if unnamed else repr(names[i]) for i in chosen]
    return Records(list(roles), "row", columns=found), chosen


def _expanded_size(column: pa.Array) -> int:
    if not pa.types.is_dictionary(column.type):
        return column.nbytes
    return pc.sum(pc.binary_length(column.dictionary).take(column.indices)).as_py() or 0


def _to_arrow(series: pd.Series) -> pa.Array:
    try:
        column = pa.array(series)
    except (pa.ArrowException, OverflowError):  # mixed types, or integers beyond 64 bits
        column = pa.array(series.astype(object).map(str).where(series.notna()), pa.string())
    return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column


def _add(columns: list[pa.Array], rows_before: int, records: Records) -> None:
    places = rows_before + 1 + np.arange(len(columns[0]))
    plain = []
    for role, column in zip(records.roles, columns, strict=True):
        if pa.types.is_dictionary(column.type):
            column = column.dictionary_decode()
        is_float = pa.types.is_floating(column.type)
        if role not in records.id_roles and (is_float or pa.types.is_integer(column.type)):
            plain.append(column.cast(pa.float64(), safe=False))
            continue
        if is_float:
            values = column.to_numpy(zero_copy_only=False)
            records.refuse(np.isnan(values), places, f"the {role} is missing")
            inexact = (values != np.round(values)) | (np.spacing(abs(values)) > 1)
            cause = f"the {role} is a float that may have lost digits; store ids as text"
            records.refuse(inexact | np.isinf(values), places, cause)
            column = pa.array(values.astype(np.int64))
        try:
            plain.append(pc.utf8_trim_whitespace(column.cast(pa.string())))
        except pa.ArrowException:
            raise InputError(
                f"the {role} column holds {column.type}, not text or numbers"
            ) from None
    records.add(plain, places)
