"""The rules for rows, the scores, and the two commands."""

import csv
import inspect
import io
import json
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

import repsys
from repsys.cli import main
from repsys.ratings.generate import generate
from repsys.ratings.infer import infer
from repsys.ratings.options import CompareOptions, GenerateOptions, InferOptions
from repsys.ratings.scoring import error_rate
from repsys.support.errors import InputError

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
    usual = 2 / 3  # the neutral rating does not count
    shares = [2 * usual / 3, (2 + 2 * usual) / 4, usual, usual, usual]
    assert table.smoothed_share.tolist() == pytest.approx(shares)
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


@pytest.mark.parametrize(
    ("head", "row", "undirected"),
    [
        ("% sym signed\n", "{} {} {}", True),
        ("% asym signed\n", "{} {} {}", False),
        ("# Undirected graph: toy.txt\n", "{}\t{}\t{}", True),
        ("# Directed graph, once undirected\n# undirected: false\n", "{}\t{}\t{}", False),
        ("%%MatrixMarket matrix coordinate integer symmetric\n3 3 2\n", "{} {} {}", True),
        ("Source,Target,Type,Weight\n", "{},{},Undirected,{}", True),
        ("Source,Target,Type,Weight\n", "{},{},Directed,{}", False),
    ],
)
def test_a_file_may_declare_itself_undirected(head, row, undirected):
    rows = [(1, 2, 1), (2, 3, -1)]
    result = infer(io.StringIO(head + "\n".join(row.format(*cells) for cells in rows)))
    assert result.summary["undirected"] == undirected
    pd.testing.assert_frame_equal(result.table, infer(rows, undirected=undirected).table)


def test_graphs_and_single_rows_may_be_undirected():
    edges = [("a", "b", {"sign": 1}), ("b", "c", {"sign": -1})]
    assert infer(nx.Graph(edges)).table.net_votes.tolist() == [1, 0, -1]
    assert infer(nx.DiGraph(edges)).table.net_votes.tolist() == [0, 1, -1]
    mixed = io.StringIO("Source,Target,Type,Weight\na,b,Undirected,1\nb,c,Directed,-1\n")
    assert infer(mixed).table.net_votes.tolist() == [1, 1, -1]


@pytest.mark.parametrize(
    ("head", "options"),
    [("user_id,item_id,rating\n", {}), ("% bip weighted\n", {}), ("", {"bipartite": True})],
)
def test_users_and_items_stay_apart(head, options):
    text = head + "1,1,5\n1,2,1\n2,1,4\n3,1,5\n"
    result = infer(io.StringIO(text), neutral=3, labels=[(2, -1), (3, 1)], **options)
    assert result.table[["entity", "side", "net_votes"]].values.tolist() == [
        ["1", "rater", 0],
        ["1", "ratee", 3],
        ["2", "rater", 0],
        ["2", "ratee", -1],
        ["3", "rater", 0],
    ]
    assert result.summary["self_ratings"] == 0
    assert result.summary["scores"]["majority"]["error"] == 0.25  # item 2, and a tie for user 3
    assert infer(io.StringIO(text), neutral=3, bipartite=False).summary["self_ratings"] == 1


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
        ("7", "007", "look alike"),
        ("ann", '"ann', "look alike"),
        ("ann", "ann\u200b", "look alike"),
        ("NULL", "b", "if it marks a missing id"),
        ("\\N", "b", "if it marks a missing id"),
        ("1.23457E+19", "b", "rounded by a spreadsheet"),
    ],
)
def test_suspicious_ids_stay_apart_with_a_warning(one, other, warning):
    result = infer(frame((one, "x", 1), (other, "x", -1)), **FIXED)
    assert set(result.table.entity) == {one, other, "x"}
    assert warning in result.summary["warnings"][0]


def test_a_tie_is_half_an_error():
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


@pytest.mark.parametrize(
    ("function", "options"),
    [(infer, InferOptions), (repsys.compare, CompareOptions), (generate, GenerateOptions)],
)
def test_signatures_show_the_options(function, options):
    parameters = inspect.signature(function).parameters.values()
    shown = {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY}
    assert shown == {name: field.default for name, field in options.model_fields.items()}
    assert {p.name for p in parameters} - shown.keys() <= {"source", "planting"}
    last = list(shown)[-1]
    with pytest.raises(InputError, match=f"unknown key '{last}x'; did you mean '{last}'"):
        function(**{f"{last}x": 3})


def test_messages_about_the_trusted_file_name_it(folder):
    (folder / "trusted.txt").write_bytes("a\nZoë\n".encode("cp1252"))
    warnings = infer("in.csv", model="roles", trusted="trusted.txt").summary["warnings"]
    assert warnings[0].startswith("in the trusted ids, line 2 is not UTF-8")
    pd.DataFrame({"id": ["a"]}).to_parquet("trusted.parquet")
    with pytest.raises(InputError, match=r"trusted\.parquet: expected lines of text"):
        infer("in.csv", model="roles", trusted="trusted.parquet")


@pytest.mark.parametrize("trusted", [7, np.array(7)])
def test_a_lone_number_is_not_taken_for_the_trusted(trusted):
    with pytest.raises(InputError, match="trusted: should be a file or a list of ids"):
        infer([(7, 8, 1), (8, 9, -1)], model="roles", trusted=trusted)


@pytest.mark.parametrize("shape", [list, np.array, lambda rows: pd.DataFrame(rows, dtype=object)])
def test_an_id_with_an_undecoded_byte_is_named(shape):
    undecoded = b"Zo\xeb".decode(errors="surrogateescape")
    with pytest.raises(InputError, match=r"'Zo\\udceb' has a character that was not decoded"):
        infer(shape([(undecoded, "b", 1), ("c", "b", -1)]))


def test_options_list_their_files():
    assert InferOptions(model="roles", trusted=["a"]).files() == []
    assert InferOptions(model="roles", trusted="a", labels="b").files() == [Path("a"), Path("b")]


def test_ids_stay_text_in_a_terminal_and_a_notebook(market):
    odd = "<b>$x$\x1b[2J\t\u202e&"
    hated = frame(*[(rater, odd, -1) for rater in range(90)])
    result = infer(pd.concat([market[:1000].astype({"ratee": str}), hated]), **FIXED)
    assert result.summary["verdicts"]["worst"][0]["entity"] == odd
    shown = r"<b>$x$\x1b[2J\t\u202e&"
    assert f"Worst:     '{shown}' with 0 positive and 90 negative ratings\n" in repr(result)
    page = result._repr_html_()
    assert "<b>" not in page
    assert all(line.isprintable() for line in page.split("\n"))
    first_row = [cell.text for cell in ElementTree.fromstring(page).find(".//tbody/tr")]
    assert first_row[:2] == [shown, "bad"]


def test_standard_input(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode())))
    assert main(["infer", "-", "--delimiter", ","]) == 0
    assert pd.read_csv(io.StringIO(capsys.readouterr().out)).net_votes.tolist() == [1, 1, -1]
    assert main(["infer", "-"]) == 2
    assert "standard input: the file holds no data" in capsys.readouterr().err


@pytest.mark.parametrize("model", ["paper", "directed", "roles"])
def test_plot(folder, model):
    assert main(f"infer in.csv --model {model} --plot a.svg -o a.csv".split()) == 0
    undecided, picture = (
        (pd.read_csv("a.csv").verdict == "undecided").sum(),
        Path("a.svg").read_text(),
    )
    assert f"in.csv: 3 entities, {model} model" in picture
    assert f"{undecided} undecided" in picture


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


def test_generate_warns_of_a_doubtful_graph(folder):
    (folder / "edges.csv").write_text("left,right\na,b\nb,c\n")
    with pytest.warns(UserWarning, match="line 1 was read as data"):
        generate(graph="edges.csv")


def test_generate_ignores_no_number_that_equals_its_default():
    with pytest.raises(InputError, match="degree 4, not 3"):
        generate(n=16, topology="lattice", degree=3)
    with pytest.raises(InputError, match="n does not combine with graph"):
        generate(n=1000, graph=[(1, 2), (2, 3)])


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
        ("infer in.csv --model roles --q 0.9", "leave them out"),
        ("infer in.csv --trusted in.csv", "add --model roles"),
        ("infer gone.csv --model roles --trusted in.csv -o in.csv", "would overwrite"),
        ("infer in.csv --plot out.gif", "must end in .png or .pdf or .svg"),
        ("infer in.csv --delimiter coma", "did you mean 'comma'"),
        ("infer . -o out.parquet", "would become part of the input"),
        ("infer - --labels -", "only one file can be standard input"),
        ("compare in.csv -o in.csv", "would overwrite"),
        ("compare in.csv", "too few ratings"),
        ("compare in.csv --holdout 1", "less than 1"),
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


def test_flags_and_the_plot_load_no_heavy_library():
    heavy = {"matplotlib", "numba", "pandas", "pyarrow", "scipy"}
    imports = "import sys, repsys.cli.ratings, repsys.ratings.plot"
    check = f"{imports}; assert not {heavy} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", check], check=True)


@pytest.mark.parametrize("command", ["infer", "compare", "generate"])
def test_the_example_in_the_help_runs(folder, market, capsys, command):
    market[:1000].rename(columns={"time": "timestamp"}).to_csv("ratings.csv", index=False)
    with pytest.raises(SystemExit):
        main([command, "--help"])
    example = capsys.readouterr().out.partition("example:")[2].split()
    assert example[:2] == ["repsys", command]
    assert main(example[1:]) == 0
