"""Every option of `infer` and `generate`, once. Flags and config keys follow from these."""

from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator

from repsys.model.topologies.random_graph import RANDOM
from repsys.validation import Count

MAX_ROWS = 20_000_000


class _Options(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class InferOptions(_Options):
    """How to read a rating file, and what to infer from it."""

    model: Literal["paper", "directed"] = Field(
        default="paper",
        description="paper: the symmetric model of section 2; "
        "directed: learn P(positive | rater's, ratee's reputation)",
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
    undirected: bool = Field(
        default=False, description="read each row as a rating in both directions"
    )
    neutral: float = Field(
        default=0.0,
        description="ratings above this are positive and below it negative: 3 for 1 to 5 stars",
    )
    labels: Path | None = Field(
        default=None,
        description="file of entity and true label (+1 or -1) to score the results against",
    )
    rater: str | int | None = Field(
        default=None, description="who rates: a column name, or number from 1"
    )
    ratee: str | int | None = Field(
        default=None, description="who is rated: a column name or number"
    )
    rating: str | int | None = Field(
        default=None, description="the rating: a column name or number"
    )
    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space"] | None = Field(
        default=None, description="what separates the columns; detected if not given"
    )
    encoding: str | None = Field(
        default=None,
        description="text encoding, such as cp1250 or shift_jis; detected if not given",
    )
    damping: float = Field(
        default=0.0,
        ge=0,
        lt=1,
        description="weight of the old message in each update, to help convergence",
    )
    max_sweeps: Count = Field(default=1000, ge=1, description="stop after this many sweeps of BP")
    max_rows: Count = Field(
        default=MAX_ROWS, ge=1, description="refuse a file with more lines or rows"
    )
    max_megabytes: Count = Field(
        default=2000, ge=1, description="refuse a file that is larger than this once decompressed"
    )

    def files(self) -> list[Path]:
        """Every file that these options name."""
        return [value for _, value in self if isinstance(value, Path)]

    @field_validator("encoding")
    @classmethod
    def _is_text_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode("utf-8" if name is None else name)
        except LookupError:
            raise ValueError(f"{name!r} is not a known text encoding") from None
        return name

    @model_validator(mode="after")
    def _p_belongs_to_paper_model(self) -> Self:
        if self.model == "directed" and self.p is not None:
            raise ValueError("the directed model learns a table in place of p: leave p out")
        return self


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
        if self.n * self.degree >= MAX_ROWS:
            raise ValueError(f"n × degree is the number of ratings: keep it below {MAX_ROWS:,}")
        RANDOM.check(self.n, self.degree)
        return self
