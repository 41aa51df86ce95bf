"""Graph formats and JSON lines are read, and other structured formats are refused by name."""

import gzip
import io
import json
import pickle

import networkx as nx
import pandas as pd
import pytest

from repsys.reading.graphs import read_graph
from repsys.reading.options import ReadOptions
from repsys.reading.ratings import read_ratings
from repsys.support.errors import InputError

EDGES = [("ann", "bob", 2.0), ("bob", "Zoë B", -1.0), ("Zoë B", "ann", 1.0)]
FRAME = pd.DataFrame(EDGES, columns=["source", "target", "weight"])


def ratings(text):
    found, summary = read_ratings(io.StringIO(text), ReadOptions())
    ids = found.entities.ids.to_pylist()
    rows = zip(*(found.columns[field] for field in ("rater", "ratee", "rating")), strict=True)
    return [(ids[rater], ids[ratee], rating) for rater, ratee, rating in rows], summary


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek])
def test_graph_formats(write):
    network = nx.DiGraph()
    network.add_weighted_edges_from(EDGES)
    network.add_node("alone")
    write(network, buffer := io.BytesIO())
    graph = read_graph(io.BytesIO(gzip.compress(buffer.getvalue())))
    assert graph.ids == ["Zoë B", "alone", "ann", "bob"]
    assert (graph.pairs.tolist(), graph.warnings) == ([[0, 2], [0, 3], [2, 3]], [])
    rows, summary = ratings(buffer.getvalue().decode())
    assert (rows, summary["undirected"], summary["warnings"]) == (EDGES, False, [])
    with pytest.raises(InputError):
        read_graph(io.BytesIO(buffer.getvalue()[:70]))


def test_edge_ids_are_no_ratings_and_default_weights_are():
    network = nx.DiGraph([("a", "b"), ("b", "c")])
    with pytest.raises(InputError, match="3 columns are needed"):
        ratings("\n".join(nx.generate_gexf(network)))
    network["a"]["b"]["weight"] = -1.0
    assert ratings("\n".join(nx.generate_gexf(network)))[0] == [("a", "b", -1), ("b", "c", 1)]
    network.graph["edge_default"] = {"weight": 5.0}
    assert ratings("\n".join(nx.generate_graphml(network)))[0] == [("a", "b", -1), ("b", "c", 5)]


@pytest.mark.parametrize(
    "text",
    [
        "% by hand\n*Network x\n*Vertices 4\n*Arcs\n*Edges\n1 2\n\n2 3\n",
        'Creator "x"\ngraph\n[\nnode [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ]\n'
        + "edge [ source 1 target 2 ] edge [ source 2 target 3 ] edge [ source 2 target 1 ] ]",
    ],
)
def test_graph_formats_without_labels(text):
    graph = read_graph(io.StringIO(text))
    assert (graph.ids, graph.pairs.tolist()) == (list("1234"), [[0, 1], [1, 2]])


def test_a_pajek_weight_is_read_like_any_rating():
    text = '*Vertices 3\n1 "a b"\n*Arcs\n1 2 -2\n2 3\n3 1 '
    assert ratings(text + "−1,5")[0] == [("a b", "2", -2), ("2", "3", 1), ("3", "a b", -1.5)]
    assert ratings(text.replace("Arcs", "Edges") + "1")[1]["undirected"]
    with pytest.raises(InputError, match="the rating is missing"):
        ratings(text + "NA")


def test_json_lines():
    assert ratings(FRAME.to_json(orient="records", lines=True))[0] == EDGES
    assert ratings(FRAME[:1].to_json(orient="records", lines=True))[0] == EDGES[:1]


REFUSED = [
    ("*Vertices 3\n*Edgeslist\n1 2 3\n", "one section of *Arcs or *Edges"),
    ("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", "one section of *Arcs or *Edges"),
    ("*Vertices 2\n1 a\n2 a\n*Arcs\n1 2\n", "a label of its own"),
    ("*Vertices 2\n*Arcs\n1 2\n2\n", "each edge two of them"),
    ('{"u": 1, "v": 2}\n\n{"u": 1, "v"\n', "line 3: not valid JSON lines"),
    ('{"u": 1, "v": 2}\n{"u": "a", "v": 2}\n', "changed from number to string)"),
    (FRAME.to_json(), "like JSON,"),
    (FRAME.to_json(orient="values"), "like JSON,"),
    (FRAME.to_json(orient="records", indent=2), "like JSON,"),
    (json.dumps({"directed": False, "multigraph": False, "edges": [[1, 2]]}), "like JSON,"),
    (FRAME.to_html(), "XML or HTML"),
    ("<?xml version='1.0'?>\n<data>\n<row a='1' b='2'/>\n</data>", "XML or HTML"),
    ("-- dump\nDROP TABLE r;\nCREATE TABLE r (a, b);\n", "SQL"),
    ("strict digraph G {\n1 -> 2;\n}\n", "Graphviz DOT"),
    ("c a comment\np edge 2 1\ne 1 2\n", "DIMACS"),
    ("- source: 1\n  target: 2\n", "YAML"),
    ("@relation r\n@attribute a numeric\n", "ARFF"),
    ("nodedef>name VARCHAR,label VARCHAR\na,b\n", "GDF"),
    ("DL n=3\nformat = edgelist1\n", "UCINET DL"),
    ("1: 2\n2: 3\n", "'1:' is no id"),
    ("[1, 2]\n[2, 3]\n", "'[1' is no id"),
    ("1 2 3\n2 3\n", "adjacency list"),
    (pickle.dumps(EDGES), "a pickle"),
    (b"SQLite format 3\0", "SQLite"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refused_by_name(content, message):
    with pytest.raises(InputError) as error:
        read_graph(io.BytesIO(content if isinstance(content, bytes) else content.encode()))
    assert message in str(error.value)


@pytest.mark.parametrize(
    "name", ["graph", "dl", "c", "p", "{0A-1B}", "[[Oslo]]", "<ann>", "Heat (1995)", "@ann"]
)
def test_ids_that_only_resemble_a_format(name):
    rows, summary = ratings(f"{name},b,1\n{name},c,-1\n")
    assert (rows, summary["warnings"]) == ([(name, "b", 1), (name, "c", -1)], [])
