"""Receipts say what an output was made from, so that freshness needs no dates.

An output is made in a staging folder, where it gets its receipt, and is then moved into place. So a
receipt describes the bytes that one job made from what that job really read.
"""

import json
import shutil
from pathlib import Path
from typing import Any, NamedTuple

from repsys.pipeline.config.results_folder import ResultsFolder
from repsys.provenance.fingerprint import file_digest
from repsys.support.files import write_text

_STAGED = "receipt.json"


class Receipt(NamedTuple):
    recipe: str  # a hash of all that went in
    digests: list[str]  # of the files that came out
    caption: str
    details: dict[str, Any]  # for the report, such as the places of a figure's points


def write_receipt(
    staging: Path, outputs: list[Path], recipe: str, caption: str, details: dict[str, Any]
) -> None:
    """Record in `staging` what the outputs there were made from, and their hashes."""
    digests = [file_digest(staging / path.name) for path in outputs]
    receipt = Receipt(recipe, digests, caption, details)
    write_text(staging / _STAGED, json.dumps(receipt._asdict()))


def is_staged(staging: Path) -> bool:
    """Whether the outputs in `staging` are complete. The receipt is written last."""
    return (staging / _STAGED).exists()


def deliver(staging: Path, results_folder: ResultsFolder, outputs: list[Path]) -> None:
    """Move the staged outputs and their receipt to their places in the results folder."""
    moves = {_STAGED: results_folder.receipt(outputs[0])} | {path.name: path for path in outputs}
    for name, path in moves.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(staging / name, path)


def read_receipt(results_folder: ResultsFolder, outputs: list[Path]) -> Receipt | None:
    """The outputs' receipt, if they are byte for byte those that it was written for."""
    try:
        receipt = Receipt(**json.loads(results_folder.receipt(outputs[0]).read_bytes()))
        return receipt if receipt.digests == list(map(file_digest, outputs)) else None
    except (OSError, ValueError, TypeError):
        return None
