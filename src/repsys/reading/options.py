"""The options that say how to read a user's file. Flags and config keys follow from them."""

import re
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, field_validator

from repsys.support.errors import InputError
from repsys.support.validation import Count, Number, unknown

MAX_ROWS = 20_000_000
# In order of preference: a semicolon file may hold decimal commas, and any file spaces.
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}


def _known_delimiter(text: str | None) -> str | None:
    if text is None or text in DELIMITERS or re.fullmatch(r'[^\w"\\\r\n]+', text):
        return text
    if text == r"\t":
        return "tab"
    raise ValueError(unknown("delimiter", text, DELIMITERS))


def _known_encoding(name: str | None) -> str | None:
    try:
        "a".encode("utf-8" if name is None else name)
    except LookupError:
        raise ValueError(f"{name!r} is not a known text encoding") from None
    return name


Column = str | int | None  # a name, a number from 1, or None to detect it
Delimiter = Annotated[str | None, AfterValidator(_known_delimiter)]
Encoding = Annotated[str | None, AfterValidator(_known_encoding)]


class Options(BaseModel):
    """A frozen set of options that refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def files(self) -> list[Path]:
        """Every file that these options name."""
        return [value for _, value in self if isinstance(value, Path)]


class ReadOptions(Options):
    """How to read a rating file."""

    neutral: Number = Field(
        default=0.0,
        description="ratings above this are positive and below it negative: 3 for 1 to 5 stars",
    )
    undirected: bool = Field(
        default=False, description="read each row as a rating in both directions"
    )
    bipartite: bool | None = Field(
        default=None,
        description="raters and ratees are different entities even if their ids are equal, as "
        "users and items are; detected if not given",
    )
    rater: Column = Field(default=None, description="who rates: a column name, or number from 1")
    ratee: Column = Field(default=None, description="who is rated: a column name or number")
    rating: Column = Field(default=None, description="the rating: a column name or number")
    delimiter: Delimiter = Field(
        default=None,
        description=f"what separates the columns: {', '.join(DELIMITERS)}, or the characters "
        "themselves; detected if not given",
    )
    encoding: Encoding = Field(
        default=None,
        description="text encoding, such as cp1250 or shift_jis; detected if not given",
    )
    sheet: str | None = Field(
        default=None, description="a workbook's sheet; the longest visible one if not given"
    )
    skip_lines: Count | None = Field(
        default=None,
        ge=0,
        description="ignore this many lines at the top of a text file or sheet; a line of counts "
        "is detected if not given, and titles always",
    )
    skip_blank_ratings: bool = Field(
        default=False, description="leave out rows whose rating is empty or NA"
    )
    max_rows: Count = Field(
        default=MAX_ROWS, ge=1, description="refuse a file with more lines or rows"
    )
    max_megabytes: Count = Field(
        default=2000, ge=1, description="refuse a file that is larger than this once decompressed"
    )

    def check_size(self, rows: int = 0, size: int = 0) -> None:
        """Refuse a number of rows, or a size in bytes, that is over its limit."""
        if rows > self.max_rows:
            raise InputError(f"more than {self.max_rows:,} rows; --max-rows raises the limit")
        if size > self.max_megabytes * 10**6:
            raise InputError(
                f"more than {self.max_megabytes:,} MB of data; --max-megabytes raises the limit"
            )


class GraphOptions(Options):
    """How to read the edge list that `graph` names."""

    graph_columns: str | None = Field(
        default=None,
        description="the two columns of the graph file that hold an edge's ends, by name or by "
        "number from 1, such as from,to or 2,3; detected if not given",
    )
    graph_skip_lines: Count | None = Field(
        default=None,
        ge=0,
        description="ignore this many lines at the top of the graph file; a line of counts is "
        "detected if not given, and titles always",
    )
    graph_delimiter: Delimiter = Field(
        default=None,
        description=f"what separates the graph file's columns: {', '.join(DELIMITERS)}, or the "
        "characters themselves; detected if not given",
    )
    graph_encoding: Encoding = Field(
        default=None, description="the graph file's text encoding; detected if not given"
    )
    graph_sheet: str | None = Field(
        default=None,
        description="the sheet, if the graph file is a workbook; the longest visible one if not "
        "given",
    )
    graph_bipartite: bool | None = Field(
        default=None,
        description="the graph file's two columns hold different nodes even if their ids are "
        "equal, as users and items are; detected if not given",
    )

    @field_validator("graph_columns")
    @classmethod
    def _two_columns(cls, text: str | None) -> str | None:
        if text is None:
            return None
        columns = [column.strip() for column in text.split(",")]
        if len(columns) != 2 or not all(columns) or columns[0] == columns[1]:
            raise ValueError(f"should be two columns, such as from,to or 2,3 (got {text!r})")
        return ",".join(columns)

    def as_read_options(self) -> ReadOptions:
        """The same choices for the reader, which calls an edge's ends rater and ratee."""
        values = {name.removeprefix("graph_"): value for name, value in self}
        if columns := values.pop("columns"):
            values["rater"], values["ratee"] = columns.split(",")
        return ReadOptions(**values)
