"""Edge lists, with or without ratings, as simple undirected graphs."""

import numpy as np
import pytest

from repsys.reading.graphs import read_graph
from repsys.support.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "10 2\n2 1\n1 2\n2 2\n",
        "# FromNodeId\tToNodeId\n2\t1\n2\t10\n",
        "b,c\nb,a\n",
        "node1,node2\nb,c\nb,a\n",
        "u v\nv w\n",
        "v w\nu v\nv w\n",
        "a b {}\nb c {}\n",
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
