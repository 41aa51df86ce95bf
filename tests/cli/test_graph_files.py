"""What was read from a graph file reaches the user, wherever the file is used."""

import shutil

import pytest
import yaml
from checkouts import ROOT

import repsys
from repsys.cli import main

MISREAD = ROOT / "tests" / "reading" / "misread"
STUDY = {"kind": "simulate", "p": [0.8, 0.9], "q": 0.7, "runs": 2, "graph": "edges.txt"}


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("sif.sif", "--graph-columns 1,3"),
        ("sql_id_first.csv", "--graph-columns 2,3"),
        ("graph_header_unknown.csv", "--graph-skip-lines 1"),
    ],
)
def test_a_command_warns_of_a_misreading_and_takes_its_own_advice(capsys, name, advice):
    command = [
        "simulate",
        "--p",
        "0.9",
        "--q",
        "0.7",
        "--runs",
        "2",
        "--graph",
        f"{MISREAD / name}",
    ]
    assert main(command) == 0
    warning = capsys.readouterr().err.partition("warning: ")[2]
    assert advice.split()[0] in warning
    assert main([*command, *advice.split()]) == 0
    output = capsys.readouterr()
    assert "12 nodes and 50 edges" in output.err
    assert "warning" not in output.err
    assert " n=12 " in output.out


def test_python_gets_the_warning():
    with pytest.warns(UserWarning, match="sif.sif: .*--graph-columns"):
        repsys.simulate(0.9, 0.7, runs=2, graph=MISREAD / "sif.sif")


def assert_told_once(output):
    assert output.count("12 nodes and 50 edges") == 1
    assert output.count("warning: ") == 1


def test_status_says_what_was_read(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(MISREAD / "count_line_2_graph.txt", "edges.txt")
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"studies": {"mine": STUDY}}))
    assert main(["status"]) == 0
    assert_told_once(capsys.readouterr().err)


@pytest.mark.slow
def test_a_run_says_what_was_read(checkout):
    shutil.copy(MISREAD / "count_line_2_graph.txt", checkout.folder / "edges.txt")
    checkout.configure({"mine": STUDY | {"graph_columns": "1,2"}})
    assert_told_once(checkout.call("repsys", "run", checkout.target("mine")))
    assert list(checkout.table("mine").n) == [12, 12]
