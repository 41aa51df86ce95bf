"""What was written against release 1.0.0, or stored by it, works in this one."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest
import yaml
from checkouts import assert_same

import repsys
from repsys.pipeline.outputs.table_files import read_table

HERE = Path(__file__).parent
STUDIES = yaml.safe_load((HERE / "config.yaml").read_text())["studies"]
WRONG = 2  # the cells of `frozen`, whose phase was wrong


def released(study):
    path = HERE / "results" / "tables" / f"{study}.parquet"
    return read_table(path.read_bytes(), path)


@pytest.fixture
def upgraded(checkout):
    for name in ("config.yaml", "friends.csv", "program.py"):
        shutil.copy(HERE / name, checkout.folder)
    checkout.results = checkout.folder / "results"
    shutil.copytree(HERE / "results", checkout.results)
    return checkout


def revisions(checkout, study):
    metadata = pq.read_schema(checkout.folder / checkout.target(study)).metadata
    return json.loads(metadata[b"repsys"])["revisions"]


def test_its_cells_stay_in_use_unless_declared_wrong(upgraded):
    assert {study["kind"] for study in STUDIES.values()} >= {*["simulate", "cavity", "learn"]}
    assert upgraded.run() == WRONG
    for study in STUDIES.keys() - {"frozen"}:
        before = released(study)
        assert_same(upgraded.table(study)[list(before)], before)
    assert list(upgraded.table("frozen").phase) == ["glassy"] * 2
    assert revisions(upgraded, "radius")["spectrum"] == {"1": 2}
    before = released("dataset_friends")
    pd.testing.assert_frame_equal(upgraded.table("dataset_friends")[list(before)], before)

    listed = upgraded.call("repsys", "prune").splitlines()[1:-1]
    assert [line.split(":")[0] for line in listed] == [
        "  2 cavity cells that are known to be wrong"
    ]


@pytest.mark.slow
def test_older_cells_are_counted_and_refreshed_on_request(upgraded):
    tables = list(map(upgraded.target, STUDIES))
    older = int(upgraded.call("repsys", "status").splitlines()[-2].split()[-1])
    assert older > 4
    assert upgraded.run(*tables, "--config", "recompute=older") == older + WRONG
    assert "older revision" not in upgraded.call("repsys", "status")
    assert revisions(upgraded, "radius")["spectrum"] == {"2": 2}
    for study in ("bp", "attacked"):
        before = released(study)
        assert_same(upgraded.table(study)[list(before)], before)
    new, old = upgraded.table("radius"), released("radius")
    assert (abs(new.radius - old.radius) < 4 * (new.radius_se**2 + old.radius_se**2) ** 0.5).all()
    assert "that have been computed again since" in upgraded.call("repsys", "prune", "--yes")
    assert upgraded.run(*tables) == 0


@pytest.mark.slow
def test_an_edit_sets_released_cells_aside_and_prune_keeps_them(upgraded):
    target = upgraded.target("edge")
    upgraded.edit("theory/boundary.py", "PRECISION = 1e-4", "PRECISION = 1e-2")
    assert upgraded.run(target) == 1
    assert "boundary" not in upgraded.call("repsys", "prune", "--yes")
    upgraded.edit("theory/boundary.py", "PRECISION = 1e-2", "PRECISION = 1e-4")
    assert upgraded.run(target) == 0
    assert upgraded.table("edge").location[0] == released("edge").location[0]
    assert "1 boundary cells made by edited code" in upgraded.call("repsys", "prune")


def test_its_files_open():
    cells = repsys.stored_cells(HERE / "results")
    assert cells.kind.value_counts().to_dict() == {
        **{"simulate": 10, "spectrum": 2, "cavity": 6, "boundary": 1, "learn": 1}
    }
    assert set(cells.version) == {"1.0.0"}
    assert repsys.plot(released("bp")).axes
    inferred = pd.read_parquet(HERE / "results" / "inferred.parquet")
    again = repsys.infer(HERE / "friends.csv", neutral=3).table
    pd.testing.assert_frame_equal(again[list(inferred)], inferred)


@pytest.mark.slow
def test_its_program_runs(upgraded):
    upgraded.call("program")
