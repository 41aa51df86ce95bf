"""The worked example of docs/development.md, carried out on a copy of the source."""

import itertools
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from repsys.cells.simulate import Simulate
from repsys.provenance.fingerprint import fingerprint

ROOT = Path(__file__).parents[1]


def test_a_topology_is_one_file_and_one_registration(tmp_path):
    example = (ROOT / "docs" / "development.md").read_text().partition("### A worked example")[2]
    new_file, registry = (tmp_path / path for path in re.findall(r"`(src/\S+\.py)`", example)[:2])
    source, patch, command = re.findall(r"```\w+\n(.*?)```", example, re.S)[:3]
    shutil.copytree(ROOT / "src", tmp_path / "src")
    new_file.write_text(source)
    for context, added in itertools.pairwise(patch.splitlines(keepends=True)):
        if added.startswith("+"):
            registry.write_text(registry.read_text().replace(context[1:], context[1:] + added[1:]))

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
        return subprocess.check_output([sys.executable, *arguments], env=environment, text=True)

    row = json.loads(python("-m", *command.split(), "--json"))
    assert row["topology"] == new_file.stem
    assert row["error"] < row["majority_error"]
    assert new_file.stem in python("-m", "repsys", "simulate", "--help")

    roots = list(Simulate(p=0.9, q=0.7).code().values())
    script = (
        f"from repsys.provenance.fingerprint import fingerprint; print(*map(fingerprint, {roots}))"
    )
    assert python("-c", script).split() == list(map(fingerprint, roots))  # so nothing is recomputed
