"""A new study folder."""

import json
from collections.abc import Iterator
from pathlib import Path

from repsys.pipeline.config import workflow_files
from repsys.pipeline.config.loading import own_files
from repsys.pipeline.config.schema import config_schema

_SCHEMA = "config.schema.json"


def scaffold(folder: Path, minimal: bool) -> Iterator[tuple[Path, bool]]:
    """Write the files that do not exist yet. Yields each path, config first, and if it is new."""
    config = workflow_files.TEMPLATES / "config.yaml" if minimal else workflow_files.PAPER_CONFIG
    profiles = sorted(path for path in workflow_files.PROFILES.glob("*/*") if path.is_file())
    own = next(iter(own_files(folder)), Path("config.yaml"))  # so as not to hide a config.yml
    files = {
        own.name: config.read_text("utf-8").replace(f"workflow/{_SCHEMA}", _SCHEMA),
        _SCHEMA: json.dumps(config_schema(), indent=1, ensure_ascii=False) + "\n",
        "Snakefile": (workflow_files.TEMPLATES / "Snakefile").read_text("utf-8"),
        **{
            str(path.relative_to(workflow_files.ROOT)): path.read_text("utf-8") for path in profiles
        },
    }
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with path.open("x", encoding="utf-8") as file:
                file.write(text)
        except FileExistsError:
            yield path, False
        else:
            yield path, True
