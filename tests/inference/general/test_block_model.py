"""BP and EM on the block model, against a naive twin and against enumeration."""

import itertools

import naive_methods as naive
import networkx as nx
import numpy as np
import pytest
from planting import planted

from repsys.inference.general.block_em import _count_pairs, fit
from repsys.inference.general.block_model import block_model, initial_beliefs, propagate, sweep
from repsys.inference.general.graph import graph_of, ratings_of
from repsys.inference.methods import METHODS, sbm
from repsys.model.instance import Instance, plant_batches
from repsys.model.records import Assumed, Run
from repsys.model.topologies.given import given

pytestmark = pytest.mark.slow  # The kernels are compiled anew for each number of classes.
TREE = nx.from_prufer_sequence([0, 3, 3, 5, 3])


class Case:
    def __init__(self, n=30, graph=None, **model):
        self.n, self.planted = n, planted(0.85, 0.65, n, **model)
        if graph is not None:
            self.planted = self.planted._replace(topology=given(np.array(graph.edges, np.uint32)))
        self.batch = next(plant_batches(self.planted, Run(1, 0)))
        self.graph = graph_of(ratings_of(self.batch), 0)

    @property
    def ratings(self):
        one = Instance._make(part if part is None else part[0] for part in self.batch)
        return {arc: sign for arc, sign in naive.said(one).items() if sign}

    def by_entity(self, marginals):
        return marginals[np.argsort(self.graph.entities)]

    def chances(self, method, sweeps, **options):
        run = Run(1, 0, sweeps, 1e-14)
        self.found = METHODS[method].infer(self.batch, self.planted, Assumed(0, 0), run, **options)
        return 1 / (1 + 1 / self.found.scores[0])


def tables_of(ratings, praise, is_directed=True):
    if is_directed:
        return naive.directed_tables(ratings, praise)
    return {arc: praise if sign > 0 else 1 - praise for arc, sign in ratings.items()}


def naive_bp(case, shares, links, praise, sweeps, learn=False, damping=0.0):
    """The marginals and Bethe's log-likelihood at the last sweep."""
    ratings, is_directed = case.ratings, case.batch.replies is not None
    cavity = dict.fromkeys(ratings, shares)
    for done in range(1, sweeps + 1):
        psi = {arc: it * links for arc, it in tables_of(ratings, praise, is_directed).items()}
        absent = links @ np.mean(list(cavity.values()), axis=0)
        w = {arc: cavity[arc] @ psi[arc] for arc in ratings}
        beliefs = np.tile(shares, (case.n, 1))
        for (_, i), value in w.items():
            beliefs[i] *= value / absent
        z_edges = [cavity[i, j] @ psi[i, j] @ cavity[j, i] for i, j in ratings if i < j]
        likelihood = np.log(beliefs.sum(axis=1)).sum() - np.log(z_edges).sum()
        beliefs /= beliefs.sum(axis=1, keepdims=True)
        for i, j in ratings:
            new = (beliefs[i] / w[j, i]) ** (1 - damping) * cavity[i, j] ** damping
            cavity[i, j] = new / new.sum()
        if learn and done % 2 == 0:
            joint = {(i, j): np.outer(cavity[i, j], cavity[j, i]) * psi[i, j] for i, j in ratings}
            joint = {arc: it / it.sum() for arc, it in joint.items()}
            both = sum(joint.values())
            praise = sum(it for arc, it in joint.items() if ratings[arc] > 0) / both
            links = both * both.sum() / np.outer(both.sum(axis=0), both.sum(axis=0))
            shares = beliefs.mean(axis=0)
    return beliefs, likelihood


def links_at(mixing, q, sides):
    return np.array(
        [[mixing + (1 - mixing) * (s == t) / (q, 1 - q)[s] for t in sides] for s in sides]
    )


@pytest.mark.parametrize("damping", [0.0, 0.3])
def test_aware_of_a_gang_with_sybil_links_follows_its_equations(damping):
    case = Case(topology="erdos-renyi", adversary="gang", mixing=0.4)
    praise = np.array([[0.85, 0.15, 0.15], [0, 0, 1], [1, 0, 1]]).clip(1e-15, 1 - 1e-15)
    shares, links = np.array([0.65, 0.175, 0.175]), links_at(0.4, 0.65, [0, 1, 1])
    expected, _ = naive_bp(case, shares, links, praise, 6, damping=damping)
    assert case.chances("aware", 6, damping=damping) == pytest.approx(expected[:, 0], abs=1e-5)


def test_aware_of_noisy_nodes_with_sybil_links_follows_its_equations():
    case, praise = Case(attack=0.4, mixing=0.4), np.full((4, 4), 0.5)
    praise[:2, :2] = [[0.85, 0.15], [0.15, 0.85]]
    shares = np.outer([0.8, 0.2], [0.65, 0.35]).ravel()
    expected, _ = naive_bp(case, shares, links_at(0.4, 0.65, [0, 1, 0, 1]), praise, 6)
    assert case.chances("aware", 6) == pytest.approx(expected[:, ::2].sum(axis=1))
    assert 1 / (1 + 1 / case.found.suspicion[0]) == pytest.approx(expected[:, 2:].sum(axis=1))


@pytest.mark.parametrize("adversary", [None, "gang"])
@pytest.mark.parametrize("sweeps", [1, 8, 9])
def test_em_follows_its_equations(adversary, sweeps):
    case = Case(60, topology="power-law", adversary=adversary, mixing=0.5)
    for model in sbm.starts(case.graph, is_directed=adversary is not None):
        start = model.priors[0].copy(), model.links.copy(), model.praise.copy()
        marginals, likelihood = naive_bp(case, *start, sweeps, learn=True)
        found = fit(case.graph, model, sweeps, 1e-14)
        assert case.by_entity(found.marginals) == pytest.approx(marginals, abs=1e-9)
        assert found.log_likelihood == pytest.approx(likelihood)


def test_aware_of_a_gang_is_exact_on_a_tree():
    case = Case(7, graph=TREE, adversary="gang")
    tables = tables_of(case.ratings, case.planted.praise)
    expected = naive.enumerate_marginals(tables, [0.65, 0.175, 0.175], 7)
    assert case.chances("aware", 50) == pytest.approx(expected[:, 0], abs=1e-9)
    assert case.found.converged.all()


@pytest.mark.parametrize("count", [2, 3, 5])
def test_marginals_and_likelihood_are_exact_on_a_tree_for_any_number_of_classes(count):
    """The absent edges act as a field, which we take from the fixed point."""
    case, rng = Case(7, graph=TREE, adversary="random"), np.random.default_rng(count)
    shares, praise, links = rng.dirichlet([5] * count), *rng.random((2, count, count))
    links = 1 + 0.3 * (links + links.T)
    tables = {arc: it * links for arc, it in tables_of(case.ratings, praise).items()}
    model = block_model(shares, links, praise, True)
    marginals, _, settled = propagate(case.graph, model, 500, 1e-13, 0.0)
    assert settled

    beliefs = initial_beliefs(case.graph, model)
    log_z = [sweep(case.graph, model, beliefs, t, 0.0, 0.0)[1] for t in range(200)][-1]
    states = np.array(list(itertools.product(range(count), repeat=7)))
    degrees = np.array([TREE.degree(i) for i in range(7)])
    weight = (shares[states] * (links @ beliefs.mean[0])[states] ** -degrees).prod(axis=1)
    for i, j in TREE.edges:
        weight *= tables[i, j][states[:, i], states[:, j]]
    expected = np.array([weight @ (states == s) for s in range(count)]).T / weight.sum()
    assert case.by_entity(marginals) == pytest.approx(expected)
    log_z_edges = _count_pairs(case.graph, model, beliefs.cavity[0])[1]
    assert log_z - log_z_edges == pytest.approx(np.log(weight.sum()))


def test_a_hub_s_evidence_is_summed_beyond_a_float_s_range():
    """The first half of a star's ratings says one thing, and the rest nearly the opposite."""
    case = Case(4001, graph=nx.star_graph(4000))
    case.batch.ratings[:, :2002], case.batch.ratings[:, 2002:] = 1, -1
    model = block_model([0.65, 0.35], np.ones((2, 2)), [[0.99, 0.01], [0.01, 0.99]], False)
    good, bad = propagate(graph_of(ratings_of(case.batch), 0), model, 1, 1e-7, 0.0)[0][0]
    assert good / bad == pytest.approx(0.65 / 0.35 * (0.647 / 0.353) ** 4)


@pytest.mark.parametrize(
    ("gain", "praise", "expected"),
    [
        (9.4, [0.1, 0.2, 0.6, 0.1], [False, True]),
        (9.6, [0.1, 0.2, 0.6, 0.1], [False, True, True, False]),
        (9.6, [0.9, 0.2, 0.6, 0.6], [False, True]),
    ],
)
def test_four_classes_must_beat_the_bic_and_leave_somebody_unreliable(gain, praise, expected):
    case = Case(adversary="gang")
    two, four = (fit(case.graph, it, 1, 1e-7) for it in sbm.starts(case.graph, True))
    two.model.priors[0], four.model.priors[0] = [0.4, 0.6], [0.2, 0.4, 0.3, 0.1]
    four.model.praise[1] = praise
    four = four._replace(log_likelihood=two.log_likelihood + gain * np.log(30))
    assert sbm.choose(two, four)[1].tolist() == expected
