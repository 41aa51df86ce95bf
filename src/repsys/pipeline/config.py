"""config.yaml as typed models."""

import re
from pathlib import Path
from typing import Annotated, Any

import yaml
from pydantic import BaseModel, ConfigDict, Field, field_validator

from repsys.cells.base import DEFAULT_SEED, Seed
from repsys.errors import InputError
from repsys.ratings.options import InferOptions
from repsys.validation import Count, Real, unknown, validate, within

_SAFE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,79}")

PositiveReal = Annotated[Real, Field(gt=0)]
PositiveCount = Annotated[Count, Field(ge=1)]


class Dataset(InferOptions):
    path: Path

    def files(self) -> list[Path]:
        return [self.path, *([self.labels] if self.labels else [])]


class Config(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    seed: Seed = DEFAULT_SEED
    results: str = Field("results", min_length=1)
    studies: dict[str, dict[str, Any]] = {}
    datasets: dict[str, dict[str, Any]] = {}
    block_seconds: PositiveReal | None = None
    block_cells: PositiveCount | None = None
    step_scale: PositiveReal = 1.0
    caps: dict[str, PositiveCount] = {}
    recompute: list[str] = []

    @field_validator("results")
    @classmethod
    def _plain_path(cls, results: str) -> str:
        if re.search(r"[{}\x00-\x1f]", results):
            raise ValueError("Snakemake cannot use a path with braces or control characters")
        folder = Path(results).expanduser()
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
        # null takes an entry out; --config hands it over as text
        return {name: entry for name, entry in entries.items() if entry not in (None, "null")}

    @field_validator("datasets", mode="before")
    @classmethod
    def _path_alone(cls, entries: Any) -> Any:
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
        known = ("runs", "population", "steps", "bins", "n")
        for name in caps.keys() - known:
            raise ValueError(unknown("key", name, known))
        return caps

    @field_validator("recompute", mode="before")
    @classmethod
    def _one_or_many(cls, names: Any) -> Any:
        return names.split(",") if isinstance(names, str) else names or []

    def dataset(self, name: str) -> Dataset:
        dataset = validate(Dataset, self.datasets[name], within(f"datasets.{name}"))
        for path in dataset.files():
            if not path.is_file():
                raise InputError(f"datasets.{name}: there is no file {str(path)!r}")
        return dataset


def read_yaml(path: str | Path) -> dict[str, Any]:
    """A config file's content. Unlike Snakemake, we name a bad line, and refuse repeated keys."""
    try:
        text = Path(path).read_text(encoding="utf-8-sig")
        content = yaml.load(text, _UniqueKeyLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {error.problem}") from None
    except (UnicodeDecodeError, yaml.YAMLError):
        raise InputError(f"{path}: not UTF-8 text; save it as UTF-8") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected lines of the form `key: value`")
    return content


class _UniqueKeyLoader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = []
        for key, _ in node.value:
            if key.value in seen:
                problem = f"the key {key.value!r} is repeated"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.append(key.value)
        return super().construct_mapping(node, deep)


def load_config(files: list[str], overrides: list[str]) -> Config:
    """config.yaml, merged with --configfile and --config just as Snakemake would."""
    from snakemake.cli import parse_config
    from snakemake.utils import update_config

    merged: dict[str, Any] = {}
    for path in ["config.yaml", *files]:
        update_config(merged, read_yaml(path))
    try:
        update_config(merged, parse_config(overrides))
    except ValueError:
        raise InputError(f"--config takes KEY=VALUE pairs, not {' '.join(overrides)!r}") from None
    return validate(Config, merged)
