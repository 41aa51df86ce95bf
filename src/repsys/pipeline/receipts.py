"""Receipts say which recipe an output was made from, so that freshness needs no timestamps."""

import json
from pathlib import Path

from repsys.files import write_text
from repsys.fingerprint import file_digest
from repsys.pipeline.layout import Layout


def write_receipt(layout: Layout, outputs: list[Path], recipe: str) -> None:
    write_text(layout.receipt(outputs[0]), _receipt(outputs, recipe))


def is_fresh(layout: Layout, outputs: list[Path], recipe: str) -> bool:
    """Whether the outputs are, byte for byte, those made from this recipe."""
    try:
        return layout.receipt(outputs[0]).read_bytes() == _receipt(outputs, recipe).encode()
    except OSError:
        return False


def _receipt(outputs: list[Path], recipe: str) -> str:
    return json.dumps({"recipe": recipe, "outputs": [file_digest(path) for path in outputs]})
