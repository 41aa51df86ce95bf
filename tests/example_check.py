"""The worked example of docs/development.md, on a copy of the project.

It ends in `make test`, so this file is not named test_*. `make test-example` runs it.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from checkouts import ROOT

GENERATED = {
    "docs/extensions.md",
    "docs/reference.md",
    "src/repsys/api/functions.pyi",
    "src/repsys/provenance/known_code.py",
    "tests/released/golden.json",
    "workflow/config.schema.json",
}


def apply(patch, folder):
    """Each file of the patch has one line of context, and one added line after it."""
    edits = re.findall(r"^--- (.*)\n (.*\n)\+(.*\n)", patch, re.M)
    for name, context, added in edits:
        text = (folder / name).read_text("utf-8")
        assert f"\n{context}" in text, f"{name} has no line {context!r}"
        (folder / name).write_text(text.replace(f"\n{context}", f"\n{context}{added}", 1), "utf-8")
    return {name for name, *_ in edits}


def test_the_example_ends_in_green_tests(tmp_path):
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard"]
    names = subprocess.check_output(listing, cwd=ROOT, text=True).splitlines()
    names = [name for name in names if (ROOT / name).is_file()]
    for name in names:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / ".venv").symlink_to(sys.prefix)

    page = (ROOT / "docs" / "development.md").read_text("utf-8")
    for name, source in re.findall(r'```python title="(.*?)"\n(.*?)```', page, re.S):
        (tmp_path / name).write_text(source, "utf-8")
    edited = apply(re.search(r"```diff\n(.*?)```", page, re.S)[1], tmp_path)
    commands = re.search(r"```sh\n(.*?)```", page, re.S)[1]
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": str(tmp_path / "src"),
        "MAKEFLAGS": "",  # The make that started this test may be running several jobs at once.
    }
    # The copy borrows our environment, which make must not install it into.
    script = 'make() { command make --assume-old=.venv/installed "$@"; }\n' + commands
    done = subprocess.run(
        ["bash", "-e", "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-3000:]
    assert re.search(r"topology=market .*sellers=0\.2 .*leniency=0\.5", done.stdout)
    assert (tmp_path / "results" / "figures" / "extra_market.png").exists()

    changed = {it for it in names if (tmp_path / it).read_bytes() != (ROOT / it).read_bytes()}
    assert changed == edited | GENERATED
    known = "src/repsys/provenance/known_code.py"
    before, after = (set((at / known).read_text().splitlines()) for at in (ROOT, tmp_path))
    assert before < after  # No fingerprint has changed, so no stored cell is computed again.
