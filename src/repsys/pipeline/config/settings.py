"""config.yaml as typed models."""

import json
import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, field_validator

from repsys.cells import KINDS
from repsys.cells.base import DEFAULT_SEED, Seed
from repsys.ratings.options import InferOptions
from repsys.support.errors import InputError
from repsys.support.files import expanded
from repsys.support.validation import Count, Real, unknown, validate, within

CAPPED = ("runs", "population", "steps", "bins", "n")
_SAFE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,79}")

PositiveReal = Annotated[Real, Field(gt=0)]
PositiveCount = Annotated[Count, Field(ge=1)]


class Dataset(InferOptions):
    """A rating file under `datasets`, with the options of `infer`."""

    path: Path


class Config(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    seed: Seed = DEFAULT_SEED
    results: str = Field("results", min_length=1, description="the output folder")
    studies: dict[str, dict[str, Any]] = Field({}, description="name: its kind and parameters")
    datasets: dict[str, dict[str, Any]] = Field({}, description="name: a rating file, or options")
    block_seconds: PositiveReal | None = Field(None, description="the estimated CPU time of a job")
    block_cells: PositiveCount | None = Field(None, description="the most cells in a job")
    step_scale: PositiveReal = Field(1.0, description="multiplies the steps of ranges of reals")
    caps: dict[str, PositiveCount] = Field({}, description=f"upper limits on {', '.join(CAPPED)}")
    recompute: list[str] = Field([], description="names of studies, `all` or `older`")

    @field_validator("results")
    @classmethod
    def _plain_path(cls, results: str) -> str:
        if re.search(r"[{}\x00-\x1f]", results):
            raise ValueError("Snakemake cannot use a path with braces or control characters")
        folder = expanded(Path(results))
        if folder.is_file():
            raise ValueError(f"{results!r} is a file, not a folder")
        return str(folder)

    @field_validator("studies", "datasets", mode="before")
    @classmethod
    def _safe_names(cls, entries: Any) -> Any:
        if not isinstance(entries, dict):
            return entries or {}
        seen = set()
        for name in map(str, entries):
            if not _SAFE_NAME.fullmatch(name):
                raise ValueError(
                    f"{name!r} is no safe file name: use up to 80 letters, digits, '_', '-' and "
                    "'.', and begin with a letter or a digit"
                )
            if name.lower() in seen:
                raise ValueError(f"{name!r} differs from another name only in case")
            seen.add(name.lower())
        # A null removes an entry. From --config it arrives as the text "null".
        return {name: entry for name, entry in entries.items() if entry not in (None, "null")}

    @field_validator("studies", mode="before")
    @classmethod
    def _named(cls, entries: Any) -> Any:
        if isinstance(entries, dict) and str(entries.get("kind")) in KINDS:
            raise ValueError("give the study a name, and indent its kind and parameters below that")
        return entries

    @field_validator("datasets", mode="before")
    @classmethod
    def _path_alone(cls, entries: Any) -> Any:
        """Expand the two short forms of `datasets`: a list of paths, and `name: path`."""
        if isinstance(entries, list):
            names = [Path(str(path)).name.split(".")[0] for path in entries]
            if len(set(names)) < len(names):
                raise ValueError("two files share a name: write `name: path` for each")
            entries = dict(zip(names, entries, strict=True))
        if not isinstance(entries, dict):
            return entries
        return {
            name: {"path": entry} if isinstance(entry, str) and entry != "null" else entry
            for name, entry in entries.items()
        }

    @field_validator("caps")
    @classmethod
    def _known_caps(cls, caps: dict[str, int]) -> dict[str, int]:
        for name in caps.keys() - CAPPED:
            raise ValueError(unknown("key", name, CAPPED))
        return caps

    @field_validator("recompute", mode="before")
    @classmethod
    def _one_or_many(cls, names: Any) -> Any:
        return str(names).split(",") if isinstance(names, str | int | float) else names or []

    def deciding_results(self) -> dict[str, Any]:
        """The config as JSON holds it, without the keys that only steer a run."""
        steering = {"results", "block_seconds", "block_cells", "recompute"}
        return json.loads(self.model_dump_json(exclude=steering))

    def dataset(self, name: str) -> Dataset:
        """The validated entry of a dataset, whose files must exist."""
        dataset = validate(Dataset, self.datasets[name], within(f"datasets.{name}"))
        for path in dataset.files():
            if not (path.is_file() or path.is_dir()):
                raise InputError(f"datasets.{name}: there is no file {str(path)!r}")
        return dataset
