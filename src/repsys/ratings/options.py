"""Every option of the rating commands, once. Flags and config keys follow from these."""

import functools
import inspect
import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar, cast

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from repsys.errors import InputError
from repsys.validation import Count, unknown

MAX_ROWS = 20_000_000
# In order of preference: a semicolon file may hold decimal commas, and any file spaces.
DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}

Function = TypeVar("Function", bound=Callable[..., Any])
ModelName = Literal["paper", "directed", "roles"]
Column = str | int | None


def id_text(entity: object) -> str:
    """An id from Python as the reader would have it."""
    is_whole = isinstance(entity, float) and entity.is_integer()
    return f"{entity:.0f}" if is_whole else str(entity).strip()


def _path_or_ids(value: Any) -> Any:
    if value is None or isinstance(value, str | os.PathLike):
        return value
    if not isinstance(value, Iterable):
        raise ValueError(f"should be a file or a list of ids (got {value!r})")
    return [id_text(entity) for entity in value]


Trusted = Annotated[Path | list[str] | None, BeforeValidator(_path_or_ids)]


def refusing_unknown_keywords(function: Function) -> Function:
    """Answer a misspelt keyword with an InputError that suggests the nearest, not a TypeError."""
    known = inspect.signature(function).parameters

    @functools.wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        for key in keywords:
            if key not in known:
                raise InputError(f"{key}: {unknown('key', key, known)}")
        return function(*arguments, **keywords)

    return cast(Function, checked)


class _Options(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def files(self) -> list[Path]:
        """Every file that these options name."""
        return [value for _, value in self if isinstance(value, Path)]


class ReadOptions(_Options):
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


class InferOptions(ReadOptions):
    """What to infer from a rating file."""

    model: ModelName = Field(
        default="paper",
        description="paper: the symmetric model of section 2; "
        "directed: learn P(positive | rater's, ratee's reputation); "
        "roles: learn six roles and how they rate each other, the best at predicting real ratings",
    )
    trusted: Trusted = Field(
        default=None,
        description="file with an id a line: the roles model weighs each rater by how well these "
        "vouch for it",
    )
    labels: Path | None = Field(
        default=None,
        description="file of entity and true label (+1 or -1) to score the results against",
    )
    p: float | None = Field(
        default=None,
        ge=0.5,
        le=1,
        description="signal level of the paper model; learnt if not given",
    )
    q: float | None = Field(
        default=None, ge=0, le=1, description="share of reliable entities; learnt if not given"
    )
    damping: float = Field(
        default=0.0,
        ge=0,
        lt=1,
        description="weight of the old message in each update, to help convergence",
    )
    max_sweeps: Count = Field(default=1000, ge=1, description="stop after this many sweeps of BP")

    @model_validator(mode="after")
    def _options_suit_the_model(self) -> Self:
        if self.model == "directed" and self.p is not None:
            raise ValueError("the directed model learns a table in place of p: leave p out")
        if self.model == "roles" and (self.p, self.q, self.damping) != (None, None, 0):
            raise ValueError("the roles model has no p, q or damping: leave them out")
        if self.model != "roles" and self.trusted is not None:
            raise ValueError("only the roles model weighs raters by trust: add --model roles")
        return self


class CompareOptions(ReadOptions):
    """Which ratings to hold out, and try to predict from the others."""

    time: Column = Field(
        default=None,
        description="a column of numbers or dates: hold out the latest ratings, not random ones",
    )
    holdout: float = Field(default=0.2, gt=0, lt=1, description="share of the ratings to hold out")
    trusted: Trusted = Field(
        default=None, description="file with an id a line: also try the roles model with trust"
    )
    seed: Count = Field(
        default=0, ge=0, lt=2**64, description="the same seed holds out the same random ratings"
    )


class GenerateOptions(_Options):
    """A planted rating network."""

    n: Count = Field(default=1000, ge=2, le=MAX_ROWS, description="number of entities")
    p: float = Field(
        default=0.9, ge=0.5, le=1, description="signal level: the chance of a true rating"
    )
    q: float = Field(default=0.7, ge=0, le=1, description="chance that an entity is reliable")
    degree: float = Field(
        default=3.0, gt=0, description="mean number of neighbours on a random graph"
    )
    seed: Count = Field(
        default=0, ge=0, lt=2**64, description="the same seed gives the same network"
    )

    @model_validator(mode="after")
    def _graph_exists(self) -> Self:
        from repsys.model.topologies.random_graph import RANDOM  # NumPy would slow `--help`

        if self.n * self.degree >= MAX_ROWS:
            raise ValueError(f"n × degree is the number of ratings: keep it below {MAX_ROWS:,}")
        RANDOM.check(self.n, self.degree)
        return self
