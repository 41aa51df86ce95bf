"""A new study folder."""

import json
from collections.abc import Iterator
from pathlib import Path

from repsys.pipeline import bundle
from repsys.pipeline.schema import config_schema

_SCHEMA = "config.schema.json"


def scaffold(folder: Path, minimal: bool) -> Iterator[tuple[Path, bool]]:
    """Write each file that does not exist yet. Yields its path, and whether it is new."""
    config = bundle.TEMPLATES / "config.yaml" if minimal else bundle.PAPER_CONFIG
    profiles = sorted(path for path in bundle.PROFILES.glob("*/*") if path.is_file())
    files = {
        "config.yaml": config.read_text("utf-8").replace(f"workflow/{_SCHEMA}", _SCHEMA),
        _SCHEMA: json.dumps(config_schema(), indent=1, ensure_ascii=False) + "\n",
        "Snakefile": (bundle.TEMPLATES / "Snakefile").read_text("utf-8"),
        **{str(path.relative_to(bundle.ROOT)): path.read_text("utf-8") for path in profiles},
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
