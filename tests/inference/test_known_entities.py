"""The defences that are told a few reputations, against networkx and plain loops."""

import dataclasses

import naive_methods as naive
import networkx as nx
import numpy as np
import pytest

import repsys
from repsys.inference.known_entities import reveal
from repsys.inference.methods import pretrusted, sybilbelief, sybilrank
from repsys.model.records import Run
from repsys.support.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore:divide by zero")  # A trust may be 0.
N = 40
DEFENCES = pytest.mark.parametrize("method", ["pretrusted", "sybilrank", "sybilbelief"])


@pytest.fixture
def network():
    return repsys.plant(0.8, 0.7, n=N, topology="erdos-renyi", degree=4, adversary="collusion")


@pytest.fixture
def known(network):
    return network.reputation * (np.arange(N) < 10)


def praise_of(network):
    graph = network.to_networkx()
    graph.remove_edges_from([(i, j) for i, j, sign in graph.edges(data="rating") if sign < 0])
    return graph


def test_pretrusted_is_personalised_pagerank(network, known):
    home = dict(enumerate(known > 0))
    expected = nx.pagerank(praise_of(network), 0.85, home, max_iter=500, tol=1e-14, weight=None)
    found = pretrusted.rank(network, known, Run(1, 0, 500, 1e-13))
    assert np.exp(found.log_scores) == pytest.approx([expected[i] for i in range(N)], abs=1e-9)
    assert found.converged


def test_sybilrank_is_a_short_walk_on_friendships(network, known):
    friends, trust = praise_of(network).to_undirected(reciprocal=True), (known > 0) / sum(known > 0)
    for _ in range(6):
        trust = [sum(trust[j] / friends.degree(j) for j in friends[i]) for i in range(N)]
    expected = [trust[i] / max(friends.degree(i), 1) for i in range(N)]
    assert np.exp(sybilrank.rank(network, known).log_scores) == pytest.approx(expected)


def test_sybilbelief_is_bp_with_the_known_entities_fixed(network, known):
    friends = praise_of(network).to_undirected(reciprocal=True).to_directed()
    tables = dict.fromkeys(friends.edges, np.array([[0.9, 0.1], [0.1, 0.9]]))
    expected = naive.propagate(tables, lambda t, fields: 50.0 * known, 20)[-1]
    found = sybilbelief.rank(network, known).log_scores / 2
    assert np.tanh(found) == pytest.approx(np.tanh(expected))


@pytest.mark.parametrize(("trusted", "expected"), [(0, [1]), (0.4, [1, 3, 4]), (0.8, [1, 2, 3, 4])])
def test_the_share_trusted_is_revealed_and_one_reliable_entity_always(trusted, expected):
    truth = np.array([1, 1, -1, -1, -1])
    known = reveal(truth, trusted, np.array([0.9, 0.5, 0.7, 0.2, 0.1]))
    assert np.flatnonzero(known).tolist() == expected
    assert (known[expected] == truth[expected]).all()


@DEFENCES
def test_as_many_are_accepted_as_are_reliable(network, method):
    scores = repsys.solve(network, method=method, trusted=0.1)
    assert (np.sort(np.sign(scores)) == np.sort(network.reputation)).all()


@DEFENCES
def test_a_network_without_reputations_is_refused(network, method):
    with pytest.raises(InputError, match="this network has none"):
        repsys.solve(dataclasses.replace(network, reputation=None), method=method)
