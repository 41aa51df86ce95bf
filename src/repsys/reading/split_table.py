"""Cutting a table whose columns have types into blocks: Parquet, and objects in Python."""

import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from repsys.reading.columns import Wanted, choose_columns, is_unnamed, names_all, refuse_matrix
from repsys.reading.parse import IDS, Rows
from repsys.reading.plausibility import doubt_positions
from repsys.reading.text_layout import SAMPLE_LINES
from repsys.support.arrays import Integers
from repsys.support.errors import InputError

_BATCH = 1 << 16  # rows


def split_parquet(path: Path, wanted: Wanted, rows: Rows) -> None:
    """Add a Parquet file to `rows`, or a folder of them as Spark and Arrow write it."""
    rows.unit, size = "row", 0
    names: list[str] = []
    for part, constants in _parquet_files(path):
        try:
            with pq.ParquetFile(part) as file:
                stored, metadata = file.schema_arrow.names, file.metadata
                if len(stored) > 3 and is_unnamed(stored) and metadata.num_rows:
                    _refuse_unnamed_matrix(next(file.iter_batches(100)), wanted)
            if not names:
                names = stored + [key for key in constants if key not in stored]
                chosen = choose_columns(names, len(names), wanted, rows)
            read = [names[i] for i in chosen.values() if names[i] in stored]
            if {names[i] for i in chosen.values()} - {*stored, *constants}:
                raise InputError(f"{part.name} lacks columns that the folder's first file has")
            if any(stored.count(name) > 1 for name in read):
                raise InputError("two columns have the same name")
            groups = map(metadata.row_group, range(metadata.num_row_groups))
            stored_size = sum(group.total_byte_size for group in groups)
            rows.options.check_size(len(rows) + metadata.num_rows, size + stored_size)
            # Repeated text is stored once, and must be measured before it is spelt out.
            with pq.ParquetFile(
                part, read_dictionary=read, pre_buffer=False, page_checksum_verification=True
            ) as file:
                for batch in file.iter_batches(_BATCH, columns=read):
                    size += sum(map(_expanded_size, batch.columns))
                    rows.options.check_size(size=size)
                    columns = {key: pa.repeat(text, len(batch)) for key, text in constants.items()}
                    columns |= zip(batch.schema.names, batch.columns, strict=True)
                    _add({field: columns[names[i]] for field, i in chosen.items()}, rows)
        except (pa.ArrowException, OSError) as error:
            where = f" in {part.name}" if part != path else ""
            raise InputError(
                f"the Parquet data{where} is damaged or cannot be used ({error})"
            ) from None


def split_object(source: Any, wanted: Wanted, rows: Rows) -> None:
    """Add a DataFrame, an Arrow stream, a networkx graph, or any rows or columns to `rows`."""
    rows.unit = "row"
    if hasattr(source, "to_networkx") and hasattr(source, "to_frame"):  # from repsys.plant
        source = source.to_frame()
    if hasattr(source, "is_directed") and hasattr(source, "edges"):
        rows.undirected = not source.is_directed()
        if "rating" not in wanted:
            return _split_bare_graph(source, rows)
        source = source.edges(data=True)
    if hasattr(source, "__arrow_c_stream__") and not isinstance(source, pd.DataFrame | pd.Series):
        return _split_arrow(source, wanted, rows)
    frame = _as_frame(source)
    rows.options.check_size(rows=len(frame))
    if frame.empty:
        return
    names = list(map(str, frame.columns))
    sample = _as_text(frame.head(SAMPLE_LINES).itertuples(index=False, name=None))
    if is_unnamed(names) or frame.index.equals(frame.columns):
        refuse_matrix(sample, wanted)
    if is_unnamed(names) and names_all(sample[0], wanted):
        rows.warnings.append("row 1 was read as data; remove it if it only names the columns")
    chosen = choose_columns(names, len(names), wanted, rows)
    doubt_positions(sample, chosen, wanted, rows)
    for first in range(0, len(frame), _BATCH):
        batch = frame.iloc[first : first + _BATCH]
        _add({field: _to_arrow(batch.iloc[:, i]) for field, i in chosen.items()}, rows)


def _split_bare_graph(graph: Any, rows: Rows) -> None:
    """Add a networkx graph's edges without their attributes, and keep its isolated nodes."""
    ids = {node: str(node).strip() for node in graph}
    if len(set(ids.values())) < len(ids):
        raise InputError("two nodes are written alike, as 1 and '1' are; relabel them")
    rows.columns, rows.nodes = dict.fromkeys(("rater", "ratee"), ""), list(ids.values())
    if edges := list(graph.edges()):
        ends = (pa.array([ids[edge[end]] for edge in edges]) for end in (0, 1))
        _add(dict(zip(rows.columns, ends, strict=True)), rows)


def _split_arrow(source: Any, wanted: Wanted, rows: Rows) -> None:
    try:
        stream = pa.RecordBatchReader.from_stream(source)
        chosen = choose_columns(stream.schema.names, len(stream.schema), wanted, rows)
        for batch in stream:
            rows.options.check_size(rows=len(rows) + len(batch))
            if not len(rows):
                _refuse_unnamed_matrix(batch, wanted)
            _add({field: batch.column(i) for field, i in chosen.items()}, rows)
    except pa.ArrowException as error:
        raise InputError(f"not a table that can be used ({error})") from None


def _refuse_unnamed_matrix(batch: pa.RecordBatch, wanted: Wanted) -> None:
    if len(batch) and is_unnamed(batch.schema.names):
        refuse_matrix(_as_text(map(dict.values, batch[:SAMPLE_LINES].to_pylist())), wanted)


def _as_text(sample: Iterable[Iterable[object]]) -> list[list[str]]:
    return [["" if pd.isna(cell) is True else str(cell) for cell in row] for row in sample]


def _parquet_files(path: Path) -> list[tuple[Path, dict[str, str]]]:
    """The files, each with the columns that its folders name, as in `year=2024/part-0.parquet`."""
    if not path.is_dir():
        return [(path, {})]
    parts = []
    for part in sorted(filter(Path.is_file, path.rglob("*"))):
        steps = part.relative_to(path).parts
        if not any(step.startswith(("_", ".")) for step in steps):
            pairs = (
                step.replace("__HIVE_DEFAULT_PARTITION__", "").partition("=") for step in steps[:-1]
            )
            parts.append((part, {key: unquote(text) for key, equals, text in pairs if equals}))
    if not any(part.suffix in (".parquet", ".parq", ".pq", "") for part, _ in parts):
        raise InputError("not a regular file, nor a folder of Parquet files")
    return parts


def _as_frame(source: Any) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        return source
    try:
        if isinstance(source, Mapping | np.ndarray):
            return pd.DataFrame(source)
        return pd.DataFrame(list(map(_spread_attributes, source)), dtype=object)
    except (InputError, UnicodeEncodeError):
        raise
    except (TypeError, ValueError, AttributeError):
        if isinstance(source, Mapping):
            raise InputError("a dict must hold a list for each column, all equally long") from None
        raise InputError(
            "expected a path, an open file, a table, a graph or a list of rows, "
            f"not {type(source).__name__}"
        ) from None


def _spread_attributes(row: Any) -> Any:
    """Turn networkx's (node, node, attributes) into a dict, and a node such as (0, 1) into text."""
    if not isinstance(row, tuple):
        return row
    ends = [str(node) if isinstance(node, tuple) else node for node in row[:2]]
    if len(row) == 3 and isinstance(row[2], Mapping):
        return dict(zip(("rater", "ratee"), ends, strict=True)) | dict(row[2])
    return tuple(ends) if len(row) == 2 and not hasattr(row, "_fields") else row


def _expanded_size(column: pa.Array) -> int:
    """The column's size in bytes once each repeated text is written out."""
    if not pa.types.is_dictionary(column.type):
        return column.nbytes
    return pc.sum(pc.binary_length(column.dictionary).take(column.indices)).as_py() or 0


def _to_arrow(series: pd.Series) -> pa.Array:
    try:
        column = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # mixed types, or integers beyond 64 bits
        column = pa.array(series.astype(object).map(str).where(series.notna()), pa.string())
    return column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column


def _add(columns: dict[str, pa.Array], rows: Rows) -> None:
    places = len(rows) + 1 + np.arange(len(next(iter(columns.values()))))
    rows.add({field: _plain(field, c, places, rows) for field, c in columns.items()}, places)


def _plain(field: str, column: pa.Array, places: Integers, rows: Rows) -> pa.Array:
    """The column as text, or as float64 if its field holds numbers."""
    if pa.types.is_dictionary(column.type):
        values = column.dictionary
        is_view = values.type == pa.string_view()  # which Arrow cannot index
        column = (values.cast(pa.string()) if is_view else values).take(column.indices)
    if isinstance(column, pa.ExtensionArray):
        column = column.storage
    kind = column.type
    if kind == pa.binary(16):
        texts = [raw and str(uuid.UUID(bytes=raw)) for raw in column.to_pylist()]
        return pa.array(texts, pa.string())
    if field in IDS and pa.types.is_floating(kind):
        values = column.to_numpy(zero_copy_only=False)
        rows.refuse(np.isnan(values), places, f"the {field} is missing")
        inexact = (values != np.round(values)) | (np.spacing(abs(values)) > 1)
        cause = f"the {field} is a float that may have lost digits; store ids as text"
        rows.refuse(inexact | np.isinf(values), places, cause)
        column = pa.array(values.astype(np.int64))
    elif field not in (*IDS, "type") and (pa.types.is_floating(kind) or pa.types.is_integer(kind)):
        if pa.types.is_floating(kind) and kind != pa.float64():
            # A float32 0.8 means 0.8, not 0.800000012.
            values, codes = np.unique(column.to_numpy(zero_copy_only=False), return_inverse=True)
            return pa.array(values.astype(str).astype(float)[codes])
        return column.cast(pa.float64(), safe=False)
    try:
        text = pc.replace_substring(column.cast(pa.string()), "\ufeff", "")
    except pa.ArrowException:
        if field == "type":  # Only Gephi's column of this name matters, and that holds text.
            return pa.nulls(len(column), pa.string())
        raise InputError(f"the {field} column holds {kind}, not text or numbers") from None
    return pc.utf8_trim_whitespace(text)
