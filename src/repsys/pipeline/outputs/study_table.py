"""Collects a study's stored cells into its table."""

import json
from collections import Counter, defaultdict
from typing import Any

import pyarrow as pa

from repsys.pipeline.config.grid import axes_of
from repsys.pipeline.outputs.table_files import build_table
from repsys.pipeline.planning.plan import Plan
from repsys.pipeline.store.keys import Origin, origin_of, piece_versions, pieces_of, stamp_in
from repsys.provenance.fingerprint import fingerprint
from repsys.support.errors import InputError


def study_table(plan: Plan, study: str) -> pa.Table:
    """A row for each cell of the study, with the code and packages behind them as metadata."""
    rows, environments = [], set()
    revisions: dict[str, Counter[Any]] = defaultdict(Counter)
    modules: set[str] = set()
    for name, cell in plan.rows(study):
        key = plan.lookup.find(name, cell)
        if key is None:
            raise InputError(f"the cells of {study}, or a file of theirs, have changed: run again")
        record = plan.lookup.record(key)
        rows.append(cell.parameters() | record["results"])
        environments.add(json.dumps(record["versions"]))
        modules.update(cell.code().values())
        for piece, version in piece_versions(pieces_of(cell), stamp_in(key)).items():
            revisions[piece][version] += 1
    axes = axes_of(plan.config, study)
    provenance = {
        "study": study,
        "kind": cell.kind,
        "axes": [it for it in axes if len(axes[it]) > 1 and len({row[it] for row in rows}) > 1],
        "plotted": cell.plotted,
        "revisions": revisions,
        "code_fingerprint": {module: fingerprint(module) for module in sorted(modules)},
        "package_versions": [json.loads(versions) for versions in sorted(environments)],
    }
    return build_table(rows, provenance)


def study_details(plan: Plan, study: str) -> dict[str, Any]:
    """What the report tells of a stored study. `older` lists the rows of an older revision."""
    found = [(str(plan.lookup.find(name, cell)), cell) for name, cell in plan.rows(study)]
    origins = [origin_of(pieces_of(cell), stamp_in(key)) for key, cell in found]
    return {
        "seconds": sum(plan.lookup.record(key)["seconds"] for key, _ in found),
        "older": [row for row, origin in enumerate(origins) if origin is Origin.OLDER],
        "notes": [note.removeprefix(f"studies.{study}: ") for note in plan.notes(study)],
    }
