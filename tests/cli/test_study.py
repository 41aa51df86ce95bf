import io
import json
import re
import signal
from pathlib import Path

import jsonschema
import pytest
import yaml
from checkouts import ROOT, THEORY

import repsys
from repsys.cells import KINDS
from repsys.cli import main
from repsys.pipeline.config.schema import config_schema


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write(name, content):
    Path(name).write_text(json.dumps(content))


def status(capsys, *flags):
    """Each study's cells, done and to do."""
    assert main(["status", *flags]) == 0
    rows = map(str.split, capsys.readouterr().out.splitlines()[1:-1])
    return {name: (int(done), int(left)) for name, done, left, *_ in rows}


def test_init_overwrites_nothing(folder, capsys):
    main(["init", "new"])
    paper = yaml.safe_load((ROOT / "config.yaml").read_text())
    assert yaml.safe_load((folder / "new/config.yaml").read_text()) == paper
    (folder / "new/config.yaml").write_text("mine")
    (folder / "new/Snakefile").unlink()
    capsys.readouterr()
    main(["init", "new", "--minimal"])
    assert (folder / "new/config.yaml").read_text() == "mine"
    assert capsys.readouterr().out.count("wrote") == 1


def test_config_yml_counts_as_the_folder_s_config(folder, capsys):
    write("config.yml", {"studies": {"mine": THEORY}})
    main(["init"])
    assert "Edit config.yml," in capsys.readouterr().out
    assert status(capsys) == {"mine": (0, 2)}


def test_status_prints_each_note_of_a_study_once(folder, capsys, monkeypatch):
    monkeypatch.setattr(KINDS["cavity"], "notes", lambda cell: ["read", "checked"])
    write("config.yaml", {"studies": {"a": THEORY, "b": THEORY}})
    main(["status"])
    assert capsys.readouterr().err.splitlines() == [
        f"repsys: note: studies.{study}: {note}" for study in "ab" for note in ("read", "checked")
    ]


@pytest.mark.parametrize(
    "name",
    [
        "config.yaml",
        "workflow/presets/smoke.yaml",
        "tests/released/1.0.0/config.yaml",
        "tests/released/1.1.0/config.yaml",
    ],
)
def test_the_schema_takes_good_configs(name):
    jsonschema.validate(yaml.safe_load((ROOT / name).read_text()), config_schema())


@pytest.mark.parametrize(
    "change",
    [{"p": 1.2}, {"p": [0.5, -1]}, {"phat": 1}, {"topology": "latice"}, {"q": {"start": 1}}],
    ids=str,
)
def test_the_schema_refuses_bad_ones(change):
    study = {"kind": "simulate", "p": 0.8, "q": 0.6} | change
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"studies": {"a": study}}, config_schema())


@pytest.mark.parametrize(
    ("flags", "studies"),
    [
        (["--config", "studies={a: null}", "--config", "seed=2"], {"a"}),
        (["--configfile", "none.json", "b.json"], {"a", "b"}),
        (["--configfile", "b.json", "--configfile", "seed.json"], {"a"}),
        (["--configfile", "b.json", "--replace-workflow-config"], {"b"}),
        (["--profile", "profile"], {"a", "b"}),
    ],
    ids=["last --config", "null in a first file", "last --configfile", "replace", "profile"],
)
@pytest.mark.slow
def test_status_and_prune_see_the_studies_that_snakemake_sees(
    checkout, monkeypatch, capsys, flags, studies
):
    monkeypatch.chdir(checkout.folder)
    checkout.configure({"a": THEORY})
    write("none.json", {"studies": None})
    write("b.json", {"studies": {"b": THEORY | {"q": 0.7}}})
    write("seed.json", {"seed": 2})
    (checkout.folder / "profile").mkdir()
    write("profile/config.yaml", {"configfile": [str(checkout.folder / "b.json")]})
    assert set(status(capsys, *flags)) == studies
    planned = checkout.snakemake("--dry-run", *flags)
    assert {name for name in "ab" if f"Gathering the table {name}" in planned} == studies


def test_status_counts_and_prune_tells_before_it_deletes(folder, capsys, monkeypatch):
    parameters = {key: value for key, value in THEORY.items() if key != "kind"}
    repsys.sweep("cavity", "results", **parameters)
    write("config.yaml", {"studies": {"probe": THEORY | {"p": [0.9, 0.6, 0.7]}}})
    assert status(capsys) == {"probe": (1, 2)}
    main(["prune"])
    assert "1 cavity cells that no study of this config uses" in capsys.readouterr().out
    main(["prune", "--config", "studies={probe: {p: [0.8, 0.9]}}"])
    assert "Nothing to prune" in capsys.readouterr().out
    assert main(["prune", "other.yaml", "--yes"]) == 2
    assert "other.yaml: a config goes after --configfile" in capsys.readouterr().err
    monkeypatch.setattr("sys.stdin", io.StringIO())  # like Ctrl-D at the question
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    assert main(["prune"]) == 0
    assert main(["prune", "--yes", "-n"]) == 0
    assert len(repsys.stored_cells()) == 2
    main(["prune", "--yes"])
    assert list(repsys.stored_cells().p) == [0.9]


def test_the_paper_is_the_default_and_a_preset_adds_no_study(folder, capsys):
    write("seed.json", {"seed": 2})
    write(
        "mine.json", {"studies": {"mine": THEORY | {"p": {"start": 0.5, "stop": 1, "step": 0.1}}}}
    )
    assert "simulate_plane" in status(capsys, "--configfile", "seed.json", "--preset", "smoke")
    assert status(capsys, "--configfile", "mine.json") == {"mine": (0, 6)}
    assert status(capsys, "--configfile", "mine.json", "--preset", "smoke") == {"mine": (0, 2)}
    assert status(capsys, "--configfile", "mine.json", "--preset", "fine") == {"mine": (0, 11)}


def test_a_preset_leaves_a_study_and_a_dataset_that_are_named_like_its_own(folder, capsys):
    (folder / "mine.csv").touch()
    studies = {"probe": THEORY | {"q": [0.6, 0.7]}}
    write("config.yaml", {"studies": studies, "datasets": {"village": "mine.csv"}})
    assert status(capsys, "--preset", "smoke") == {"probe": (0, 4)}


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--no-such-flag"], "unrecognized arguments: --no-such-flag"),
        (["--configfile", "absent.yaml"], "absent.yaml: No such file"),
        (["--config", "seed"], "--config takes KEY=VALUE pairs"),
        (["--config", "q=0.8"], "write --config 'studies={NAME: {q: 0.8}}'"),
        (["--config", "seed=-1"], "seed: should be greater"),
        (["--profile", "absent"], "Profile has to be given"),
        (["--cores", "two"], "--cores: should be a whole number"),
        (["--jobs", "two"], "--jobs/-j: invalid value"),
        (["--resources", "memory"], "--resources/--res: invalid value"),
        (["--set-threads", "compute"], "--set-threads: invalid value"),
        (["-d", "absent"], "there is no folder 'absent'"),
    ],
)
def test_run_refuses_in_one_line(folder, capsys, flags, message):
    assert main(["run", *flags]) == 2
    error = capsys.readouterr().err
    assert (message in error, error.count("\n")) == (True, 1), error
    assert not list(folder.iterdir())


def test_a_broken_profile_is_refused_with_the_cause_and_the_line(folder, capsys):
    (folder / "mine").mkdir()
    (folder / "mine" / "config.yaml").write_text("jobs: [4\n")
    assert main(["run", "--profile", "mine"]) == 2
    assert re.search(r"expected ',' or '\]'.*config.yaml\", line 2", capsys.readouterr().err)


def test_a_dry_run_shows_the_plan_and_makes_nothing(checkout, monkeypatch, capfd):
    monkeypatch.chdir(checkout.folder)
    checkout.configure({"probe": THEORY})
    assert main(["run", "-n"]) == 0
    assert "Gathering the table probe" in "".join(capfd.readouterr())
    assert not checkout.results.exists()


@pytest.mark.slow
def test_a_bad_study_ends_a_run_with_status_2_though_nobody_reads_why(checkout):
    checkout.configure({"probe": THEORY | {"p": 1.2}})
    checkout.environment["PYTHONUNBUFFERED"] = "1"  # Python exits with 120 if a buffer is left
    process = checkout.start("repsys", "run")
    process.stdout.close()
    assert process.wait(timeout=100) == 2


def test_a_target_that_no_rule_makes_is_named(checkout, monkeypatch, capsys):
    monkeypatch.chdir(checkout.folder)
    checkout.configure({"probe": THEORY})
    assert main(["run", "prob.csv"]) == 1
    assert "repsys: error: no rule makes prob.csv." in capsys.readouterr().err


@pytest.mark.slow
def test_a_long_cell_shows_progress(checkout):
    def interrupt_once_shown(process, seen):
        if b"% |" in seen:
            process.send_signal(signal.SIGTERM)

    flags = ["simulate", "--p", "0.85", "--q", "0.6", "--runs", "1e7"]
    assert "% |" in checkout.on_a_terminal(*flags, meanwhile=interrupt_once_shown)[1]


def test_every_command_has_an_example_and_a_summary_in_one_style(capsys):
    with pytest.raises(SystemExit):
        main(["--help"])
    listing = capsys.readouterr().out.partition("  COMMAND\n")[2].partition("\n\n")[0]
    commands = dict(line.split(None, 1) for line in listing.splitlines() if line[4] != " ")
    assert commands.keys() >= {*KINDS, "run", "infer"}
    for command, summary in commands.items():
        assert summary[0].islower() and not summary.endswith(".")
        with pytest.raises(SystemExit):
            main([command, "--help"])
        assert f"repsys {command}" in capsys.readouterr().out.partition("example")[2]
