"""The options that say how to read a user's file. Flags and config keys follow from them."""

import re
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field, field_validator

from repsys.support.errors import InputError
from repsys.support.validation import Count, unknown

MAX_ROWS = 20_000_000
# In order of preference: a semicolon file may hold decimal commas, and any file spaces.
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}

Column = str | int | None


class Options(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def files(self) -> list[Path]:
        """Every file that these options name."""
        return [value for _, value in self if isinstance(value, Path)]


class ReadOptions(Options):
    """How to read a rating file."""

    neutral: float = Field(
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
    delimiter: str | None = Field(
        default=None,
        description=f"what separates the columns: {', '.join(DELIMITERS)}, or the characters "
        "themselves; detected if not given",
    )
    encoding: str | None = Field(
        default=None,
        description="text encoding, such as cp1250 or shift_jis; detected if not given",
    )
    sheet: str | None = Field(
        default=None, description="a workbook's sheet; the longest if not given"
    )
    max_rows: Count = Field(
        default=MAX_ROWS, ge=1, description="refuse a file with more lines or rows"
    )
    max_megabytes: Count = Field(
        default=2000, ge=1, description="refuse a file that is larger than this once decompressed"
    )

    def check_size(self, rows: int = 0, size: int = 0) -> None:
        if rows > self.max_rows:
            raise InputError(f"more than {self.max_rows:,} rows; --max-rows raises the limit")
        if size > self.max_megabytes * 10**6:
            raise InputError(
                f"more than {self.max_megabytes:,} MB of data; --max-megabytes raises the limit"
            )

    @field_validator("delimiter")
    @classmethod
    def _is_delimiter(cls, text: str | None) -> str | None:
        if text is None or text in DELIMITERS or re.fullmatch(r'[^\w"\\\r\n]+', text):
            return text
        if text == r"\t":
            return "tab"
        raise ValueError(unknown("delimiter", text, DELIMITERS))

    @field_validator("encoding")
    @classmethod
    def _is_text_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode("utf-8" if name is None else name)
        except LookupError:
            raise ValueError(f"{name!r} is not a known text encoding") from None
        return name
