"""What was written against an earlier release, or stored by it, works in this one.

Each release has a folder here, with a config, the results that the release made from it, and a
program that uses its interface. Nothing in those folders may be edited.
"""

import json
import shutil
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest
import yaml
from checkouts import assert_same

import repsys
from repsys.pipeline.config.settings import Config
from repsys.pipeline.outputs.table_files import read_table
from repsys.pipeline.planning.plan import Plan

HERE = Path(__file__).parent
RELEASES = ["1.0.0", "1.1.0"]
STORED = {
    "1.0.0": {"simulate": 10, "spectrum": 2, "cavity": 6, "boundary": 1, "learn": 1},
    "1.1.0": {"simulate": 40, "spectrum": 2, "cavity": 7, "boundary": 1, "learn": 2},
}
WRONG = 2  # The study `frozen` of 1.0.0 has two cells, and their phase was wrong.

each_release = pytest.mark.parametrize("release", RELEASES)
first_release = pytest.mark.parametrize("release", ["1.0.0"])


def config(release):
    return yaml.safe_load((HERE / release / "config.yaml").read_text())


def sound_studies(release):
    """A release's studies, without those whose cells are known to be wrong."""
    studies = config(release)["studies"].items()
    return {name: study for name, study in studies if not name.startswith(("frozen", "wrong_"))}


def released(release, study):
    path = HERE / release / "results" / "tables" / f"{study}.parquet"
    table = read_table(path.read_bytes(), path)
    if "topology" in table:  # Both releases gave an open lattice of 6 × 6 nodes the degree 4.
        table.loc[table.topology == "open-lattice", "degree"] = float(f"{4 * 5 / 6:.14g}")
    return table


@pytest.fixture
def upgraded(checkout, release):
    """Today's code, in a folder with the release's config, program and results."""
    for name in ("config.yaml", "friends.csv", "program.py"):
        shutil.copy(HERE / release / name, checkout.folder)
    checkout.results = checkout.folder / "results"
    shutil.copytree(HERE / release / "results", checkout.results)
    return checkout


def revisions(checkout, study):
    metadata = pq.read_schema(checkout.folder / checkout.target(study)).metadata
    return json.loads(metadata[b"repsys"])["revisions"]


def assert_tables_are_kept(upgraded, release):
    for study in sound_studies(release):
        before = released(release, study)
        assert_same(upgraded.table(study)[list(before)], before)
    # A dataset has no stored cells. It is inferred again, so it may be rounded differently.
    for name in config(release)["datasets"]:
        before = released(release, f"dataset_{name}")
        pd.testing.assert_frame_equal(upgraded.table(f"dataset_{name}")[list(before)], before)


@each_release
def test_a_sweep_finds_its_sound_cells(upgraded, release, monkeypatch):
    monkeypatch.chdir(upgraded.folder)
    stored = upgraded.stored()
    for name, study in sound_studies(release).items():
        seed = {} if study["kind"] == "boundary" else {"seed": config(release)["seed"]}
        table = repsys.sweep(**study, **seed, results="results")
        assert upgraded.stored() == stored, f"the cells of {name} were computed again"
        before = released(release, name)
        assert_same(table[list(before)], before)


@pytest.mark.parametrize("release", ["1.1.0"])
def test_its_wrong_cells_are_set_aside(upgraded, release, monkeypatch):
    monkeypatch.chdir(upgraded.folder)
    plan = Plan(Config(**config(release)))
    for study in config(release)["studies"]:
        are_missing = {name in plan.missing for name, _ in plan.rows(study)}
        assert are_missing == {study.startswith("wrong_")}, study


@first_release
def test_its_cells_stay_in_use_unless_declared_wrong(upgraded, release):
    assert upgraded.run() == WRONG
    assert_tables_are_kept(upgraded, release)
    assert list(upgraded.table("frozen").phase) == ["glassy"] * 2
    assert revisions(upgraded, "radius")["spectrum"] == {"1": 2}

    listed = upgraded.call("repsys", "prune").splitlines()[1:-1]
    assert [line.split(":")[0] for line in listed] == [
        "  2 cavity cells that are known to be wrong"
    ]


@pytest.mark.slow
@pytest.mark.parametrize("release", ["1.1.0"])
def test_the_workflow_makes_its_tables_from_its_cells(upgraded, release):
    # Without the old tables, those compared below can only have come from the stored cells.
    shutil.rmtree(upgraded.results / "tables")
    datasets = [f"dataset_{name}" for name in config(release)["datasets"]]
    assert upgraded.run(*map(upgraded.target, [*sound_studies(release), *datasets])) == 0
    assert_tables_are_kept(upgraded, release)


@pytest.mark.slow
@first_release
def test_older_cells_are_counted_and_refreshed_on_request(upgraded, release):
    tables = list(map(upgraded.target, config(release)["studies"]))
    older = int(upgraded.call("repsys", "status").splitlines()[-2].split()[-1])
    assert older > 4
    assert upgraded.run(*tables, "--config", "recompute=older") == older + WRONG
    assert "older revision" not in upgraded.call("repsys", "status")
    assert revisions(upgraded, "radius")["spectrum"] == {"2": 2}
    for study in ("bp", "attacked"):
        before = released(release, study)
        assert_same(upgraded.table(study)[list(before)], before)
    new, old = upgraded.table("radius"), released(release, "radius")
    assert (abs(new.radius - old.radius) < 4 * (new.radius_se**2 + old.radius_se**2) ** 0.5).all()
    assert "that have been computed again since" in upgraded.call("repsys", "prune", "--yes")
    assert upgraded.run(*tables) == 0


@pytest.mark.slow
@first_release
def test_an_edit_sets_released_cells_aside_and_prune_keeps_them(upgraded, release):
    target = upgraded.target("edge")
    upgraded.edit("theory/boundary.py", "PRECISION = 1e-4", "PRECISION = 1e-2")
    assert upgraded.run(target) == 1
    assert "boundary" not in upgraded.call("repsys", "prune", "--yes")
    upgraded.edit("theory/boundary.py", "PRECISION = 1e-2", "PRECISION = 1e-4")
    assert upgraded.run(target) == 0
    assert upgraded.table("edge").location[0] == released(release, "edge").location[0]
    assert "1 boundary cells made by edited code" in upgraded.call("repsys", "prune")


@each_release
def test_its_cells_and_tables_open(release):
    cells = repsys.stored_cells(HERE / release / "results")
    assert cells.kind.value_counts().to_dict() == STORED[release]
    assert set(cells.version) == {release}
    assert repsys.plot(released(release, "bp")).axes


@pytest.mark.parametrize(
    ("release", "command", "options", "file"),
    [
        ("1.0.0", "infer", {}, "inferred.parquet"),
        ("1.1.0", "infer", {"model": "roles"}, "inferred.parquet"),
        ("1.1.0", "compare", {}, "compared.parquet"),
    ],
)
def test_its_ratings_give_the_same_table(release, command, options, file):
    before = pd.read_parquet(HERE / release / "results" / file)
    now = getattr(repsys, command)(HERE / release / "friends.csv", neutral=3, **options).table
    if command == "compare":
        # A later release may compare more methods, which can change the best and so every gap.
        before = before[["task", "method", "auc", "auc_low", "auc_high"]]
        now = before[["task", "method"]].merge(now, how="left")
    pd.testing.assert_frame_equal(now[list(before)], before)


@pytest.mark.slow
@pytest.mark.parametrize("words", [["snakemake"], ["repsys", "run"]], ids=" ".join)
def test_a_folder_from_its_init_runs(checkout, tmp_path, words):
    """The folder holds what `repsys init --minimal` of 1.1.0 wrote, less the optional files."""
    folder = shutil.copytree(HERE / "1.1.0" / "init", tmp_path / "a study")
    checkout.call(*words, "--cores", 2, cwd=folder)
    assert len(pd.read_parquet(folder / "results" / "tables" / "mine.parquet")) == 22
    assert (folder / "results" / "figures" / "study_mine.pdf").exists()


@pytest.mark.slow
@first_release
def test_its_program_runs_in_a_checkout(upgraded):
    upgraded.call("program")


@pytest.mark.slow
def test_its_program_runs_in_an_empty_folder(checkout, tmp_path):
    folder = tmp_path / "a user's folder"
    folder.mkdir()
    shutil.copy(HERE / "1.1.0" / "program.py", folder)
    checkout.call("program", cwd=folder)
