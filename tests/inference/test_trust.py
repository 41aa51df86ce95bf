"""Trust weights against networkx's PageRank."""

import networkx as nx
import numpy as np
import pytest

from repsys.inference.trust import trust_weights


def test_weights_are_capped_pagerank_among_the_reachable():
    graph = nx.gnm_random_graph(60, 110, seed=0, directed=True)
    trusted = np.array([3, 8])
    rank = nx.pagerank(graph, 0.85, dict.fromkeys(trusted, 1), max_iter=1000, tol=1e-13)
    reached = {3, 8} | nx.descendants(graph, 3) | nx.descendants(graph, 8)
    weights = trust_weights(nx.to_scipy_sparse_array(graph) > 0, trusted)
    assert 10 < len(reached) < 60
    assert weights == pytest.approx([min(1, len(reached) * rank[i]) for i in graph], abs=1e-8)
