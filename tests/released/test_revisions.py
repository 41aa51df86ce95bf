import importlib
import inspect
import json
import subprocess
import sys

import pytest
from released import golden, reach

from repsys.cells import KINDS
from repsys.pipeline.store import keys
from repsys.pipeline.store.lookup import Lookup
from repsys.provenance.known_code import FINGERPRINTS
from repsys.provenance.revisions import ERRATA, REVISIONS

GOLDEN = json.loads(golden.FILE.read_text())


def test_the_code_is_that_of_the_declared_revisions():
    now = golden.fingerprints()
    added = sorted(now.keys() - FINGERPRINTS.keys())
    assert not added, f"These pieces are new: {added}. Run `make generated` to record them."
    edited = sorted(piece for piece in FINGERPRINTS if now.get(piece) != FINGERPRINTS[piece])
    assert not edited, (
        f"The code of these pieces has changed: {edited}. Run `make generated`, which records it "
        "if their results are the same."
    )


def test_every_golden_cell_is_recorded():
    missing = {golden.label(*cell) for cell in golden.CELLS} - GOLDEN.keys()
    assert not missing, "Run `make generated` to record the new golden cells."


@pytest.mark.slow
@pytest.mark.parametrize("cell", golden.CELLS, ids=[golden.label(*cell) for cell in golden.CELLS])
def test_a_revision_keeps_its_digits(cell):
    now, pinned = golden.measure(*cell), GOLDEN[golden.label(*cell)]
    assert now["revisions"] == pinned["revisions"]
    assert golden.same_digits(now, pinned)


@pytest.mark.parametrize(
    ("stamps", "chosen"),
    [
        (["", "spectrum=2"], "spectrum=2"),
        (["spectrum=2", ""], "spectrum=2"),
        (["spectrum=#edited", "", "spectrum=99"], ""),
        (["spectrum=2,topology:random=#edited", "spectrum=99"], None),
        (
            [f"spectrum=#{FINGERPRINTS.get('spectrum')}"],
            f"spectrum=#{FINGERPRINTS.get('spectrum')}",
        ),
    ],
)
def test_the_newest_sound_record_answers(stamps, chosen):
    cell = KINDS["spectrum"](p=0.8, q=0.6)
    name = keys.name_of(cell)
    found = Lookup({f"{name}/{stamp}": b"{}" for stamp in stamps}).find(name, cell)
    assert (found and keys.stamp_in(found)) == chosen


@pytest.mark.parametrize(
    ("p", "attack", "is_kept"), [(1, 0, False), (1, 0.1, True), (0.9, 0, True)]
)
def test_the_first_revision_s_rates_without_noise_are_not_used(p, attack, is_kept):
    cell = KINDS["cavity"](p=p, q=0.7, p_hat=0.999, attack=attack, solver="density")
    results = {"phase": "ferromagnetic", "magnetization": 1.0}
    record = {"parameters": cell.parameters(), "results": results}
    assert (Lookup({"name/": json.dumps(record)}).find("name", cell) is not None) == is_kept


@pytest.mark.slow
def test_the_golden_cells_run_every_line_that_can_affect_a_result():
    done = subprocess.run([sys.executable, reach.__file__], capture_output=True, text=True)
    assert done.returncode == 0, (
        f"No golden cell runs these lines, so nothing vouches for them:\n{done.stderr}"
        "Add a cell that does to CELLS in tests/released/golden.py, and run `make generated`. If a "
        f"branch cannot change any cell's results, end its first line with `{reach.EXCUSE}.`"
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "old", "new", "marker"),
    [
        ("repsys.experiments.spectrum", ".mean(axis=2)", ".max(axis=2)", "spectrum"),
        ("repsys.model.hubs", "r.size) - degree", "r.size) + degree", "hubs"),
    ],
)
def test_the_golden_cells_notice_an_edit(monkeypatch, module, old, new, marker):
    module = importlib.import_module(module)
    source, edited = inspect.getsource(module), {}
    assert old in source
    exec(source.replace(old, new), edited)
    for name, function in vars(module).items():
        if inspect.isfunction(function) and function.__module__ == module.__name__:
            monkeypatch.setattr(function, "__code__", edited[name].__code__)
    cells = [cell for cell in golden.CELLS if marker in golden.label(*cell)]
    assert not all(golden.same_digits(golden.measure(*c), GOLDEN[golden.label(*c)]) for c in cells)


def test_each_erratum_concerns_a_revision_that_has_been_replaced():
    for erratum in ERRATA:
        assert erratum.revision < REVISIONS.get(erratum.piece, 1), f"raise {erratum.piece!r}"
