"""The options of the rating commands. Their flags and config keys are built from these classes."""

import functools
import inspect
import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar, cast

from pydantic import BeforeValidator, Field, model_validator

from repsys.reading.options import MAX_ROWS, Column, Options, ReadOptions
from repsys.support.validation import Count, Number, refuse_unknown_keys

Function = TypeVar("Function", bound=Callable[..., Any])
ModelName = Literal["paper", "directed", "roles"]


def id_text(entity: object) -> str:
    """An id given in Python, as the text that reading it from a file would give: 7.0 is "7"."""
    is_whole = isinstance(entity, float) and entity.is_integer()
    return f"{entity:.0f}" if is_whole else str(entity).strip()


def _path_or_ids(value: Any) -> Any:
    """Leave a path as it is, and turn any other collection into a list of ids as text."""
    if value is None or isinstance(value, str | os.PathLike):
        return value
    try:
        entities = iter(value)
    except TypeError:
        raise ValueError(f"should be a file or a list of ids (got {value!r})") from None
    return [id_text(entity) for entity in entities]


Trusted = Annotated[Path | list[str] | None, BeforeValidator(_path_or_ids)]


def refusing_unknown_keywords(function: Function) -> Function:
    """Answer a misspelt keyword with an InputError that suggests the nearest, not a TypeError."""
    known = inspect.signature(function).parameters

    @functools.wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        refuse_unknown_keys(keywords, known)
        return function(*arguments, **keywords)

    return cast(Function, checked)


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
    p: Number | None = Field(
        default=None,
        ge=0.5,
        le=1,
        description="signal level of the paper model; learnt if not given",
    )
    q: Number | None = Field(
        default=None, ge=0, le=1, description="share of reliable entities; learnt if not given"
    )
    damping: Number = Field(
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
    holdout: Number = Field(default=0.2, gt=0, lt=1, description="share of the ratings to hold out")
    trusted: Trusted = Field(
        default=None, description="file with an id a line: also try the roles model with trust"
    )
    seed: Count = Field(
        default=0, ge=0, lt=2**64, description="the same seed holds out the same random ratings"
    )


class GenerateOptions(Options):
    """A planted rating network."""

    n: Count = Field(default=1000, ge=2, le=MAX_ROWS, description="number of entities")
    p: Number = Field(
        default=0.9, ge=0.5, le=1, description="signal level: the chance of a true rating"
    )
    q: Number = Field(default=0.7, ge=0, le=1, description="chance that an entity is reliable")
    degree: Number = Field(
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
