"""Edge lists, with or without ratings, as simple undirected graphs."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from repsys.reading.graphs import read_graph
from repsys.reading.options import GraphOptions
from repsys.support.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "10 2\n2 1\n1 2\n2 2\n",
        "# FromNodeId\tToNodeId\n2\t1\n2\t10\n",
        "b,c\nb,a\n",
        "sep=,\n2,1\n2,3\n",
        "Our edges,\n2,1\n2,3\n",
        "node1,node2\nb,c\nb,a\n",
        "u v\nv w\n",
        "v w\nu v\nv w\n",
        "a b {}\nb c {}\n",
        "a b 0,5\nb c 1,25\n",
        "node 1,2\nnode 1,x\n",
        "who,whom,how\nb,c,1\nb,a,1\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
        "% bip unweighted\n1 1\n2 1\n",
        "source,target\nb,c\nb,a\n",
        "rater,ratee,rating\nb,c,0\nb,a,-1\n",
        "2,10,-1,1289241911\n1,2,4,1289241941\n",
    ],
)
def test_same_path_graph(tmp_path, text):
    (tmp_path / "edges").write_text(text)
    n, pairs, *_ = read_graph(tmp_path / "edges")
    assert (n, pairs.tolist(), pairs.dtype) == (3, [[0, 1], [1, 2]], np.uint32)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 1\n", "edges: every edge is a loop"),
        ("1 2\n2 3\n4\n", "edges: line 3: expected 2"),
        ("source,target\n", "edges: the file holds a header but no data"),
        ("7,1\n8,-1\n9,1\n", "edges: .* labels, not edges"),
    ],
)
def test_errors_name_the_file_and_place(tmp_path, text, message):
    (tmp_path / "edges").write_text(text)
    with pytest.raises(InputError, match=message):
        read_graph(tmp_path / "edges")


def test_objects_in_python():
    pairs = [(10, 2), (2, 1)]
    frame = pd.DataFrame(pairs, columns=["from", "to"])
    for source in pairs, np.array(pairs), frame, nx.Graph(pairs), nx.MultiDiGraph(pairs).edges():
        graph = read_graph(source)
        assert (graph.ids, graph.pairs.tolist()) == (["1", "2", "10"], [[0, 1], [1, 2]])
        assert graph.warnings == []


def test_a_networkx_graph_keeps_all_its_nodes():
    grid = nx.grid_2d_graph(2, 2)
    assert read_graph(list(grid.edges)).ids == ["(0, 0)", "(0, 1)", "(1, 0)", "(1, 1)"]
    grid.add_node(0.5)
    graph = read_graph(grid, GraphOptions(graph_bipartite=True))
    assert (graph.n, graph.ids[-1], len(graph.pairs)) == (5, "0.5", 4)
    with pytest.raises(InputError, match="the graph: two nodes are written alike"):
        read_graph(nx.Graph([(1, "1")]))


@pytest.mark.parametrize("weights", ["", " 1", " {:.2f}", " {:+.0f} 1600000000"])
@pytest.mark.parametrize(
    "network",
    [
        nx.cycle_graph(30),
        nx.star_graph(30),
        nx.balanced_tree(2, 4),
        nx.complete_graph(12),
        nx.karate_club_graph(),
        nx.barabasi_albert_graph(1500, 2, seed=0),
    ],
    ids=str,
)
def test_sound_edge_lists_get_no_warning(network, weights):
    values = np.random.default_rng(0).uniform(-3, 3, network.number_of_edges())
    lines = (
        f"{a} {b}{weights.format(w)}\n" for (a, b), w in zip(network.edges, values, strict=True)
    )
    graph = read_graph(io.StringIO("".join(lines)))
    assert (graph.pairs.tolist(), graph.warnings) == (sorted(map(sorted, network.edges)), [])


@pytest.mark.parametrize("columns", ["1", "1,2,3", "a,a", "a,"])
def test_graph_columns_are_two(columns):
    with pytest.raises(ValueError, match="should be two columns"):
        GraphOptions(graph_columns=columns)


def test_a_transposed_edge_list_is_refused():
    ends = np.array(nx.cycle_graph(20).edges).T
    for source in ends, ends.tolist(), io.StringIO("\n".join(" ".join(map(str, e)) for e in ends)):
        with pytest.raises(InputError, match="only 2 rows, of 20 numbers each: transpose"):
            read_graph(source)


def test_a_header_among_the_rows_is_noticed():
    (warning,) = read_graph([["source", "target"], ["a", "b"], ["b", "c"]]).warnings
    assert warning.startswith("row 1 was read as data")
