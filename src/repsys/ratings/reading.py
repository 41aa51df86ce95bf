"""The one way in for a user's table, whatever its format."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from repsys.errors import InputError
from repsys.ratings.cells import Records
from repsys.ratings.columns import Roles
from repsys.ratings.delimited import read_delimited
from repsys.ratings.options import InferOptions
from repsys.ratings.tabular import read_frame, read_parquet

Source: TypeAlias = pd.DataFrame | str | os.PathLike[str]


def read_records(source: Source, roles: Roles, options: InferOptions) -> Records:
    """The source's rows. Content, not the file's name, decides the format."""
    if isinstance(source, pd.DataFrame):
        records = read_frame(source, roles, options)
    else:
        path = Path(source)
        if not path.is_file():
            raise InputError("not a regular file" if path.exists() else "no such file")
        with path.open("rb") as file:
            start = file.read(5)
        is_parquet = start[:4] == b"PAR1" and start[4:] < b" "  # text may begin with PAR1 too
        records = (read_parquet if is_parquet else read_delimited)(path, roles, options)
    if not len(records):
        raise InputError("there are no rows of data")
    records.check_decimal_marks()
    return records


@contextmanager
def blaming(source: Source, what: str) -> Iterator[None]:
    """Begin the message of any InputError with the source's name."""
    if not isinstance(source, pd.DataFrame | str | os.PathLike):
        raise InputError(f"the {what} must be a path or a DataFrame, not {type(source).__name__}")
    name = f"the {what}" if isinstance(source, pd.DataFrame) else os.fspath(source)
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None
