"""Reads config files.

Snakemake loads and merges them. We read each one first, to catch mistakes that it lets pass.
"""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import yaml

from repsys.cells.user_input import attach
from repsys.pipeline.config.settings import Config
from repsys.pipeline.config.workflow_files import PAPER_CONFIG
from repsys.support.errors import InputError
from repsys.support.validation import validate, within

MAX_DEPTH = 20
_TOO_DEEP = f"nested more than {MAX_DEPTH} levels deep"
_TEXT_KEYS = ("results", "recompute")


def own_files(folder: Path = Path()) -> list[Path]:
    """The config files that the folder has. Only the first is used."""
    return [folder / name for name in ("config.yaml", "config.yml") if (folder / name).exists()]


def base_file() -> Path:
    """The folder's config, or else the paper's."""
    return next(iter(own_files()), PAPER_CONFIG)


def read_config_file(path: str | Path) -> dict[str, Any]:
    """A YAML or JSON file's content. Unlike Snakemake, we name a bad line and a repeated key."""
    try:
        content = _parse(Path(path).read_text(encoding="utf-8-sig"))
        _check_depth([content], MAX_DEPTH)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{path}, line {line}: {error.problem}") from None
    except (UnicodeDecodeError, yaml.YAMLError):
        raise InputError(f"{path}: not UTF-8 text; save it as UTF-8") from None
    except RecursionError:
        raise InputError(f"{path}: {_TOO_DEEP}") from None
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected lines of the form `key: value`")
    return content


def to_config(merged: dict[str, Any], overrides: Iterable[str]) -> Config:
    """Validate what Snakemake has merged. `overrides` are the words after --config."""
    as_typed = {}
    for key, _, text in (override.partition("=") for override in overrides):
        if key in _TEXT_KEYS and isinstance(merged.get(key), int | float):
            as_typed[key] = text  # Snakemake has made 202401 of 2024_01
    config = validate(Config, merged | as_typed)
    for name, study in config.studies.items():
        study.update(attach(study.get("kind"), study, within(f"studies.{name}")))
    return config


def _parse(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_unique_keys)  # YAML would refuse tabs
    except json.JSONDecodeError:
        return yaml.load(text, _StrictLoader)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = {}
    for key, value in pairs:
        if key in content:
            raise ValueError(f"the key {key!r} is repeated")
        content[key] = value
    return content


def _check_depth(level: list[Any], allowed: int) -> None:
    """Refuse deep nesting. Each level is visited once, as YAML aliases can repeat or loop."""
    nested = {id(value): value for value in level if isinstance(value, dict | list)}.values()
    if nested and not allowed:
        raise ValueError(_TOO_DEEP)
    if nested:
        contents = (value.values() if isinstance(value, dict) else value for value in nested)
        _check_depth([item for items in contents for item in items], allowed - 1)


class _StrictLoader(yaml.SafeLoader):
    """A YAML loader that refuses a repeated key, and a name that YAML would turn into a number."""

    def construct_document(self, node: yaml.Node) -> Any:
        for name in _names(node):
            if isinstance(name, yaml.ScalarNode) and not name.tag.endswith((":null", ":merge")):
                value = self.construct_object(name)
                if str(value) != name.value:
                    _refuse(name, f"YAML reads {name.value} as {value}; put it in quotes")
        return super().construct_document(node)

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = []
        for key, _ in node.value:
            if key.value in seen:
                _refuse(key, f"the key {key.value!r} is repeated")
            seen.append(key.value)
        return super().construct_mapping(node, deep)


def _names(document: yaml.Node) -> Iterator[yaml.Node]:
    """The nodes that name a file or a study, and so must stay as typed."""
    for key, node in document.value if isinstance(document, yaml.MappingNode) else []:
        if key.value in _TEXT_KEYS:
            yield from node.value if isinstance(node, yaml.SequenceNode) else [node]
        elif key.value in ("studies", "datasets") and isinstance(node, yaml.MappingNode):
            yield from (name for name, _ in node.value)


def _refuse(node: yaml.Node, problem: str) -> None:
    raise yaml.MarkedYAMLError(problem=problem, problem_mark=node.start_mark)
