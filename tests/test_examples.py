"""Each example's own command, and the notebook in a real Jupyter kernel."""

import json
import re
import shlex

import nbformat
import pytest
from checkouts import ROOT
from nbclient import NotebookClient

import repsys
from repsys.cli import main


@pytest.fixture
def row_of(monkeypatch, capsys):
    """Run the command in an example's docstring, with further flags."""
    monkeypatch.chdir(ROOT)

    def run(example, *flags):
        command = re.search(r"^repsys (.*)", (ROOT / "examples" / example).read_text(), re.M)[1]
        assert main([*shlex.split(command), *flags, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_the_method_lies_between_the_majority_rule_and_bp(row_of):
    row = row_of("weighted_votes.py", "--runs", "100")
    assert repsys.simulate(0.9, 0.7, runs=100)["error"] < row["error"] < row["majority_error"]
    once = row_of("weighted_votes.py", "--runs", "100", "--rounds", "1")
    assert once["error"] == once["majority_error"] == row["majority_error"]


def test_the_topology_has_communities(row_of):
    row = row_of("communities.py", "--runs", "100")
    assert (row["bridges"], row["groups"]) == (0.05, 4)
    network = repsys.plant(0.9, 0.7, n=2000, topology=row["topology"], bridges=0.2)
    crossing = (network.rater % 4 != network.ratee % 4).mean()
    assert crossing == pytest.approx(0.2 * 3 / 4, abs=0.025)


def test_the_adversary_does_more_harm_than_any_of_ours(row_of):
    ours = [
        repsys.simulate(0.9, 0.7, adversary=name, runs=100)["error"]
        for name in ("collusion", "stuffing", "mimic")
    ]
    assert row_of("greedy_adversary.py")["error"] > max(ours)


@pytest.mark.slow
def test_the_notebook_runs(tmp_path):
    notebook = nbformat.read(ROOT / "examples" / "own_method.ipynb", as_version=4)
    NotebookClient(notebook, timeout=280, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output.get("data", {}) for output in outputs]
    assert sum("image/png" in data for data in shown) == 2
    assert not [it for it in outputs if it.get("name") == "stderr" and "Warning" in it.text]
    table = next(data["text/html"] for data in shown if "In every row" in data.get("text/html", ""))
    assert all(f"<th>{name}</th>" in table for name in ("p", "method", "error", "error_se"))
    assert "<th>tolerance</th>" not in table
    cells = repsys.stored_cells(tmp_path / "results")
    errors = cells.query("kind == 'simulate' and p == 0.9").set_index("method").error
    assert errors["bp"] < errors["votes"] < 0.27
