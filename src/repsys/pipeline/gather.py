"""Gathering a study's stored cells into its table."""

import json
from pathlib import Path

from repsys.errors import InputError
from repsys.fingerprint import fingerprint
from repsys.pipeline.config import Config
from repsys.pipeline.grid import axes_of, cells_of
from repsys.pipeline.store import Store
from repsys.pipeline.tables import write_table


def gather(config: Config, name: str, path: Path) -> None:
    cells, stored = cells_of(config, name), Store(Path(config.results)).read()
    try:
        records = [json.loads(stored[cell.key()]) for cell in cells]
    except KeyError:
        raise InputError(
            f"the code or the cells of {name} changed during the run: run again"
        ) from None
    rows = [cell.parameters() | r["results"] for cell, r in zip(cells, records, strict=True)]
    engines = sorted({cell.engine()[0] for cell in cells})
    environments = sorted({json.dumps(record["versions"]) for record in records})
    provenance = {
        "study": name,
        "kind": cells[0].kind,
        "axes": [axis for axis in axes_of(config, name) if len({row[axis] for row in rows}) > 1],
        "plotted": cells[0].plotted,
        "code_fingerprint": {engine: fingerprint(engine) for engine in engines},
        "package_versions": [json.loads(versions) for versions in environments],
    }
    write_table(path, rows, provenance)
