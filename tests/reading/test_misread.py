"""Files that are easily misread. Each is read rightly, or gets a message that names the cause.

Most of those in misread/ hold the same 60 ratings among 12 entities, on 50 undirected edges.
"""

import io
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from repsys import infer
from repsys.ratings.arcs import collect_arcs
from repsys.reading.graphs import read_graph
from repsys.reading.options import GraphOptions, ReadOptions
from repsys.reading.ratings import read_labels, read_ratings
from repsys.support.errors import InputError

FILES = Path(__file__).parent / "misread"
SIXTY = {"rows": 60, "entities": 12, "positive": 38, "negative": 22}


def graph(name, **options):
    return read_graph(FILES / name, GraphOptions(**{f"graph_{k}": v for k, v in options.items()}))


def summary(source, **options):
    source = FILES / source if isinstance(source, str) else source
    ratings, found = read_ratings(source, ReadOptions(**options))
    return found | collect_arcs(ratings).counts


def outcome(name):
    """All that the graph reader says against a file."""
    try:
        return " ".join(graph(name).warnings)
    except InputError as error:
        return str(error)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("graph_header_unknown.csv", "add --graph-skip-lines 1 if it only names the columns"),
        ("twice_header_graph.csv", "line 32: the header is repeated"),
        ("count_line_2_graph.txt", "line 1 ('12 60') was skipped as a line of counts"),
        ("arrow.txt", "line 1: '->' is no id"),
        ("sif.sif", "column 2 is 'pp' in all the first rows; choose with --graph-columns"),
        ("sql_id_first.csv", "column 1 only counts up"),
        ("tuples.txt", "punctuation of tuples"),
        ("dimacs_plain.gr", "looks like DIMACS"),
        ("regular.adjlist", "an adjacency list"),
        ("excel_ids.csv", "rounded by a spreadsheet"),
        ("contacts_tij.txt", "columns 1 and 2 were read as the ids, but column 3 holds the same"),
        ("users_items_noheader.tsv", "--graph-bipartite"),
    ],
)
def test_a_doubtful_graph_says_so(name, message):
    assert message in outcome(name)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("graph_header_unknown.csv", {"skip_lines": 1}),
        ("graph_header_unknown.csv", {"columns": "sensorA, sensorB"}),
        ("count_line_2_graph.txt", {"skip_lines": 1}),
        ("arrow.txt", {"columns": "1,3"}),
        ("sif.sif", {"columns": "1,3"}),
        ("sql_id_first.csv", {"columns": "2,3"}),
        ("contacts_tij.txt", {"columns": "2,3"}),
        ("dimacs_plain.gr", {"skip_lines": 1, "columns": "2,3"}),
        ("reviews_compact.jsonl", {}),
        ("graph.gexf", {}),
        ("graph.net", {}),
    ],
)
def test_the_right_graph_without_a_warning(name, options):
    found = graph(name, **options)
    assert (found.n, len(found.pairs), found.warnings) == (12, 50, [])


def test_the_summary_of_a_graph():
    assert graph("count_line_2_graph.txt").summary == (
        "Read 12 nodes and 50 edges from delimited text, taking column 1 and column 2; "
        "dropped 10 repeated or reversed edges, 1 other line."
    )


def test_a_graph_is_advised_only_its_own_flags():
    messages = [outcome(path.name) for path in FILES.iterdir()]
    for content in b"id,a,b,c\n1,2,3,4\n", "a b\nИван b\n".encode("cp1251"), b"9\n1 2\n2 3\n":
        with pytest.raises(InputError, match="--graph-") as error:
            read_graph(io.BytesIO(content))
        messages.append(str(error.value))
    flags = {flag.replace("-", "_") for flag in re.findall(r" --([a-z-]+)", " ".join(messages))}
    assert flags == GraphOptions.model_fields.keys() - {"graph_delimiter"}


@pytest.mark.parametrize(
    ("name", "options", "warning"),
    [
        ("count_line_3.txt", {}, "line 1 ('12 12 60') was skipped as a line of counts"),
        ("count_line_2.txt", {}, "line 1 ('12 60') was skipped as a line of counts"),
        ("count_line_2.txt", {"skip_lines": 1}, None),
        ("r_write_table.txt", {}, "R's row names"),
        ("six_columns.csv", {"rating": 5, "neutral": 3}, None),
        ("sql_id_first.csv", {"rater": 2, "ratee": 3, "rating": 4}, None),
        ("reviews_compact.jsonl", {}, None),
        ("graph.gexf", {}, None),
        ("graph.net", {}, None),
    ],
)
def test_the_same_sixty_ratings(name, options, warning):
    found = summary(name, **options)
    assert {key: found[key] for key in SIXTY} == SIXTY
    assert [warning in text for text in found["warnings"]] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("dump.sql", "looks like SQL"),
        (
            "six_columns.csv",
            "also has columns 4, 5, 6: name the rating's column with --rating, .* --ratee$",
        ),
        ("range_of_means.csv", "runs from 1 to 5.* --neutral 3$"),
        ("some_missing.csv", r"line 9: .*4 of 60 rows.* --skip-blank-ratings"),
        ("far_corner.xlsx", "only 9 filled cells, but they reach row 1,000,002 and column 16,002"),
        ("stray_cell_last_row.xlsx", "they reach row 1,048,576 and column 26"),
        ("damaged_page.parquet", "the Parquet data is damaged"),
    ],
)
def test_refused_ratings(name, message):
    with pytest.raises(InputError, match=message):
        infer(FILES / name)


def test_matrix_market_with_one_percent_sign():
    text = (FILES / "single_percent_symmetric.mtx").read_text()
    found = summary("single_percent_symmetric.mtx")
    assert found == summary(io.StringIO("%" + text))
    assert (found["rows"], found["undirected"]) == (32, True)


def test_users_and_items_without_a_header():
    assert "--bipartite" in summary("users_items_noheader.tsv")["warnings"][0]
    apart = summary("users_items_noheader.tsv", bipartite=True)
    assert (apart["entities"], apart["self_ratings"], apart["warnings"]) == (18, 0, [])
    assert summary("users_items_noheader.tsv", bipartite=False)["warnings"] == []
    assert graph("users_items_noheader.tsv", bipartite=True).n == 18


def test_neutral_does_not_hide_a_better_column():
    assert "column 5 could also be" in summary("six_columns.csv", neutral=4)["warnings"][0]
    frame = pd.read_csv(FILES / "six_columns.csv", header=None)
    assert "column 5 could also be" in summary(frame, neutral=4)["warnings"][0]


@pytest.mark.parametrize(
    ("ratings", "message"),
    [
        ([1, 1], "is always 1. A list of only positive ratings"),
        ([-1, -1], "A list of only negative ratings"),
        ([3, 5], "the whole scale's middle with --neutral. "),
        ([1, 700], "Counts and amounts are no ratings"),
    ],
)
def test_no_middle_is_advised_unless_the_scale_shows(ratings, message):
    with pytest.raises(InputError, match=message):
        infer({"rater": ["a", "b"], "ratee": ["b", "c"], "rating": ratings})


def test_blank_ratings_can_be_skipped():
    for source in "some_missing.csv", pd.read_csv(FILES / "some_missing.csv"):
        found = summary(source, skip_blank_ratings=True)
        assert found["rows"] == 56
        assert "4 of 60 rows have no rating" in found["warnings"][0]
    assert summary(io.StringIO("a,b,1\nx,y,NA\n"), skip_blank_ratings=True)["entities"] == 2
    with pytest.raises(InputError, match="as in every row"):
        summary([("a", "b", None)], skip_blank_ratings=True)


def test_skipped_lines_are_ignored_but_counted():
    top = "#a,b,1\n" + "1,2,3\n" * 1500
    assert summary(io.StringIO(top + "a,b,1\n"), skip_lines=1501)["rows"] == 1
    with pytest.raises(InputError, match="line 1503: the rating 'x'"):
        summary(io.StringIO(top + "a,b,1\na,c,x\n"), skip_lines=1501)
    assert len(read_labels(io.StringIO("a,1\nb,-1\n"), ReadOptions(skip_lines=1), [])) == 2


@pytest.mark.parametrize(
    ("first", "rows", "kept", "warning"),
    [
        ("50 50 2000", 2000, False, "was skipped"),
        ("50 50 2500", 2000, False, "was skipped"),  # the file is a part of what was counted
        ("50 2000", 2000, False, "was skipped"),
        ("2000", 2000, False, "was skipped"),
        ("50 50 40", 30, True, "if it only gives counts, add --skip-lines 1"),
        ("50 50 1", 2000, True, None),
        ("3 7 2000", 2000, True, None),
    ],
)
def test_count_lines(first, rows, kept, warning):
    ids = np.random.default_rng(0).integers(50, size=(rows, 2))
    text = first + "\n" + "".join(f"{a} {b} {(-1) ** a}\n" for a, b in ids) + "\n"
    found = summary(io.StringIO(text))
    assert found["rows"] == rows + kept
    assert [warning in text for text in found["warnings"]] == ([True] if warning else [])


def test_a_count_line_that_could_be_an_edge_stays():
    path = read_graph(io.StringIO("".join(f"{i + 1} {i}\n" for i in range(8, -1, -1))))
    assert (path.n, len(path.pairs)) == (10, 9)
    assert "if it only gives counts" in path.warnings[0]
    assert graph("count_line_2_graph.txt", skip_lines=0).n == 13


def test_a_total_below_a_graph_is_noticed():
    text = "".join(f"{i},{i + 1}\n" for i in range(20)) + "Total,20\n"
    assert "every id is a number but 'Total'" in read_graph(io.StringIO(text)).warnings[0]


def test_the_sound_and_visible_sheet_is_read():
    assert summary("hidden_sheet.xlsx")["rows"] == 5
    assert summary("hidden_sheet.xlsx", sheet="old")["rows"] == 6
    assert summary("stray_cell_other_sheet.xlsx")["rows"] == 220
    assert summary("stray_cell_other_sheet.xlsx", sheet="Sheet")["rows"] == 220
    with pytest.raises(InputError, match="'notes' has only 2 filled cells"):
        summary("stray_cell_other_sheet.xlsx", sheet="notes")


def test_a_cell_that_is_only_formatted_is_not_stray():
    book = openpyxl.Workbook()
    book.active.append(["a", "b", 1])
    book.active["XFD1048576"].number_format = "0.0"
    book.save(buffer := io.BytesIO())
    assert summary(io.BytesIO(buffer.getvalue()))["rows"] == 1


def test_an_ods_sheet_is_measured_too():
    def ods(last_cell):
        cell = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
        gap = '<table:table-cell table:number-columns-repeated="15"/>'
        content = (
            '<office:document-content xmlns:office="o" xmlns:table="t"><table:table table:name="S">'
            f"<table:table-row>{cell(1)}{cell(2)}{cell(-1)}</table:table-row>"
            f'<table:table-row table:number-rows-repeated="999998">{gap}</table:table-row>'
            f"<table:table-row>{gap}{cell(1) * last_cell}</table:table-row>"
            "</table:table></office:document-content>"
        )
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            archive.writestr("content.xml", content)
        return io.BytesIO(buffer.getvalue())

    assert summary(ods(last_cell=False))["rows"] == 1
    with pytest.raises(InputError, match="reach row 1,000,000 and column 16"):
        summary(ods(last_cell=True))
