"""The rules for rows, the scores, and the two commands."""

import csv
import io
import itertools
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from repsys.cli import main
from repsys.errors import InputError
from repsys.ratings.generate import generate
from repsys.ratings.infer import infer
from repsys.ratings.scoring import error_rate, roc_auc

FIXED = {"p": 0.9, "q": 0.7}
TEXT = "a,b,1\nb,c,-1\nc,a,2\n"


def frame(*rows):
    return pd.DataFrame(rows, columns=["rater", "ratee", "rating"])


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text(TEXT)
    return tmp_path


def test_self_neutral_and_repeated_ratings():
    stars = frame(
        ("a", "b", 5), ("a", "b", 2), ("c", "b", 3), ("d", "d", 5), ("b", "a", 1), ("e", "b", 4)
    )
    result = infer(stars, neutral=3, **FIXED)
    counts = {
        "rows": 6,
        "self_ratings": 1,
        "repeated": 1,
        "neutral": 1,
        "positive": 2,
        "negative": 1,
    }
    assert result.summary.items() >= counts.items()
    table = result.table.set_index("entity")
    assert table.ratings_given.tolist() == [1, 1, 1, 0, 1]
    assert table.ratings_received.tolist() == [1, 3, 0, 0, 0]
    assert table.net_votes.tolist() == [-1, 2, 0, 0, 0]
    assert table.majority.tolist() == [-1, 1, 0, 0, 0]
    assert table.mean_rating.dropna().to_dict() == {"a": 1, "b": 3.5}
    assert table.probability[["a", "c", "d"]].tolist() == pytest.approx([0.7] * 3)  # the prior
    assert table.probability["b"] > 0.7


def test_repeats_that_cancel_are_neutral_despite_rounding():
    rows = [("a", "b", value) for value in (0.1, 0.2, -0.3)]
    assert infer(frame(*rows, ("b", "c", 1)), **FIXED).summary["neutral"] == 1


def test_order_of_rows_and_direction_of_undirected_rows_do_not_matter():
    ratings, _ = generate(n=200)
    expected = infer(ratings).table
    assert expected.entity.tolist() == [str(i) for i in range(200)]
    pd.testing.assert_frame_equal(infer(ratings.sample(frac=1, random_state=0)).table, expected)
    for rows in ratings[::2], ratings[1::2], ratings:
        pd.testing.assert_frame_equal(infer(rows, undirected=True).table, expected)


def test_konect_declares_undirected(folder):
    (folder / "out.net").write_text("% sym signed\n1 2 1\n2 3 -1\n")
    assert infer("out.net").table.ratings_received.tolist() == [1, 2, 1]


def test_stars_point_to_neutral():
    stars = frame(("a", "b", 5), ("b", "c", 1))
    with pytest.raises(InputError, match=r"no rating is negative.* --neutral 3$"):
        infer(stars)
    assert "--neutral 3" in infer(stars, **FIXED).summary["warnings"][0]


@pytest.mark.parametrize(
    ("one", "other", "warning"),
    [
        ("ann", "Ann", "look alike"),
        ("é", "e\u0301", "look alike"),
        ("1", "1.0", "look alike"),
        ("1.23457E+19", "b", "rounded by a spreadsheet"),
    ],
)
def test_suspicious_ids_stay_apart_with_a_warning(one, other, warning):
    result = infer(frame((one, "x", 1), (other, "x", -1)), **FIXED)
    assert set(result.table.entity) == {one, other, "x"}
    assert warning in result.summary["warnings"][0]


def test_scores_against_counting_pairs():
    rng = np.random.default_rng(0)
    scores, reliable = rng.integers(-2, 3, 60), rng.random(60) < 0.6
    wins = [
        (g > b) + (g == b) / 2 for g, b in itertools.product(scores[reliable], scores[~reliable])
    ]
    assert roc_auc(scores, reliable) == pytest.approx(np.mean(wins))
    assert roc_auc(scores, np.ones(60, bool)) is None
    assert error_rate(np.array([2, 0, -1, -1]), np.array([True, True, True, False])) == 0.375


def test_labels_are_matched_by_id(folder):
    (folder / "labels.csv").write_text("id;label\nc;0\nb;1\nb;1\nnobody;1\n")
    scores = infer("in.csv", labels="labels.csv", **FIXED).summary["scores"]
    assert (scores["labelled"], scores["absent"]) == (2, 1)
    assert scores["majority"] == scores["mean_rating"] == {"error": 0, "auc": 1}


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("a,1\na,-1\n", "labels.csv: 'a' is labelled both"),
        ("a,1\nb,2\n", "'b' has the label 2"),
        ("a,1\nb,0\nc,-1\n", "'b' has the label 0"),
        ("x,1\n", "no labelled entity occurs"),
    ],
)
def test_bad_labels(folder, labels, message):
    (folder / "labels.csv").write_text(labels)
    with pytest.raises(InputError, match=message):
        infer("in.csv", labels="labels.csv")


def test_unknown_option():
    with pytest.raises(InputError, match="unknown key 'nuetral'; did you mean 'neutral'"):
        infer(frame(("a", "b", 1)), nuetral=3)


@pytest.mark.parametrize("name", ["planted.csv", "planted.parquet"])
def test_generate_round_trips_through_infer(folder, capsys, name):
    assert main(f"generate --n 10000 --p 0.9 --q 0.7 -o {name} --labels truth.csv".split()) == 0
    assert main(f"infer {name} --labels truth.csv -o out.parquet".split()) == 0
    about = json.loads(pq.read_schema("out.parquet").metadata[b"repsys"])
    summary = about["summary"]
    assert about["format_version"] == 1
    assert (summary["p"], summary["q"]) == pytest.approx((0.9, 0.7), abs=0.015)
    assert summary["scores"]["bp"]["error"] < summary["scores"]["majority"]["error"] / 2
    assert summary["warnings"] == []
    pd.testing.assert_frame_equal(pd.read_parquet("out.parquet"), infer(name).table)
    printed = capsys.readouterr()
    assert printed.out == ""
    assert f"p = {summary['p']:.4f} (learnt)" in printed.err


def test_csv_output_cannot_hold_formulas(folder, capsys):
    ids = ["=1+1", "+1", "-1", "@a", "'=b", "'c", "007", 'x;"=1"', "\t=2"]
    frame(*[(name, "z", -1) for name in ids], ("z", "007", 1)).to_csv("in.csv", index=False)
    assert main(["infer", "in.csv", "--model", "directed"]) == 0
    written = {row["entity"] for row in csv.DictReader(io.StringIO(capsys.readouterr().out))}
    assert written == {"'=1+1", "'+1", "'-1", "'@a", "''=b", "'c", "007", 'x;"=1"', "'=2", "z"}


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("infer in.csv -o ./in.csv", "would overwrite"),
        ("infer link.csv -o in.csv", "would overwrite"),
        ("infer other.csv --labels in.csv -o in.csv", "would overwrite"),
        ("infer in.csv -o out.xlsx", "must end in .csv or .parquet"),
        ("infer in.csv -o no/out.csv", "there is no folder no"),
        ("infer gone.csv -o in.csv", "gone.csv: no such file"),
        ("infer .", "not a regular file"),
        ("infer in.csv --p 0.3", "--p: should be greater than or equal to 0.5"),
        ("infer in.csv --neutral nan", "finite"),
        ("infer in.csv --encoding klingon", "not a known text encoding"),
        ("infer in.csv --model directed --p 0.9", "leave p out"),
        ("generate --n 5", "odd"),
        ("generate --n 10000000", "keep it below"),
        ("generate -o x.csv --labels x.csv", "would overwrite"),
    ],
)
def test_refusals_lose_nothing(folder, capsys, command, message):
    (folder / "link.csv").symlink_to("in.csv")
    assert main(command.split()) == 2
    assert message in capsys.readouterr().err
    assert sorted(path.name for path in folder.iterdir()) == ["in.csv", "link.csv"]
    assert (folder / "in.csv").read_text() == TEXT


def test_a_failed_write_keeps_the_old_output(folder, monkeypatch):
    def fill_disk(table, file, options):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("pyarrow.csv.write_csv", fill_disk)
    (folder / "out.csv").write_text("old")
    assert main(["infer", "in.csv", "-o", "out.csv"]) == 2
    assert {path.name: path.read_text() for path in folder.iterdir()} == {
        "in.csv": TEXT,
        "out.csv": "old",
    }


def test_flags_load_no_heavy_library():
    check = (
        "import sys, repsys.cli.ratings; sys.exit(bool({'numpy', 'pyarrow'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0
