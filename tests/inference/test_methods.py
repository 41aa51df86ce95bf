"""Each method against its naive twin, and against enumeration where it should be exact."""

import itertools

import naive_methods as naive
import networkx as nx
import numpy as np
import pytest
from planting import planted
from scipy.optimize import minimize

from repsys.inference.general.graph import graph_of, ratings_of
from repsys.inference.methods import METHODS
from repsys.model.instance import Instance, plant_batches
from repsys.model.randomness import random_word, spawn
from repsys.model.records import Assumed, Run
from repsys.model.topologies.given import given
from repsys.support.errors import InputError

P, Q, N = 0.85, 0.65, 30
H = naive.alpha(Q)
NETWORKS = pytest.mark.parametrize(
    "network",
    [
        {"topology": "erdos-renyi"},
        {"topology": "geometric", "degree": 7},
        {"topology": "power-law", "adversary": "collusion"},
        {"degree": 3.5, "adversary": "random"},
    ],
    ids=str,
)


class Case:
    """The second instance of a batch of three, so that offsets and padding are tested too."""

    def __init__(self, n=N, p=P, graph=None, **network):
        self.planted = planted(p, Q, n, **network)
        if graph is not None:
            self.planted = self.planted._replace(topology=given(np.array(graph.edges, np.uint32)))
        self.batch = next(plant_batches(self.planted, Run(3, 0)))
        one = Instance._make(part if part is None else part[1] for part in self.batch)
        self.ratings = {arc: sign for arc, sign in naive.said(one).items() if sign}
        self.paper = naive.paper_tables(self.ratings, p) if p < 1 else None

    def true_tables(self):
        if self.planted.adversary:
            return naive.directed_tables(self.ratings, self.planted.praise)
        return naive.paper_tables(self.ratings, self.planted.noise.signal)

    def run(self, method, sweeps=100, tolerance=1e-13, **options):
        assumed, run = Assumed(self.planted.p, Q), Run(3, 0, sweeps, tolerance)
        self.found = METHODS[method].infer(self.batch, self.planted, assumed, run, **options)
        return self.found.scores[1]

    def fields(self, *arguments, **options):
        return np.log(self.run(*arguments, **options)) / 2


def uniform_field(t, fields):
    return np.full(N, H)


def tree(n):
    return nx.from_prufer_sequence(np.random.default_rng(n).integers(n, size=n - 2).tolist())


@NETWORKS
@pytest.mark.parametrize("damping", [0.0, 0.3])
def test_bp_and_aware_follow_their_equations(network, damping):
    case = Case(**network)
    for method, tables in [("bp", case.paper), ("aware", case.true_tables())]:
        expected = naive.propagate(tables, uniform_field, 8, damping)[-1]
        assert case.fields(method, 8, damping=damping) == pytest.approx(expected, abs=1e-6)


def test_the_two_kernels_of_bp_stop_at_the_same_sweep():
    case = Case(100, p=0.7, degree=3.5)
    fast, sweeps = case.run("bp", tolerance=1e-7), case.found.iterations
    assert case.run("aware", tolerance=1e-7) == pytest.approx(fast)
    assert (case.found.iterations == sweeps).all()
    assert sweeps.min() < 100


@NETWORKS
@pytest.mark.parametrize("bits", [1, 3])
def test_bits_round_each_bias_to_the_centre_of_its_cell(network, bits):
    case, beta = Case(**network), naive.alpha(P)
    centres = beta * ((2 * np.arange(2**bits) + 1) / 2**bits - 1)

    def link(t, arc, new, old):
        is_silent = case.ratings[arc] != case.ratings[arc[::-1]]
        return 0.0 if is_silent else centres[abs(centres - new).argmin()]

    expected = naive.propagate(case.paper, uniform_field, 8, link=link)[-1]
    assert case.fields("bp", 8, bits=bits) == pytest.approx(expected)


@NETWORKS
def test_a_lost_message_leaves_the_old_one(network):
    case = Case(**network)
    graph = graph_of(ratings_of(case.batch), 1)
    senders, receivers = (
        graph.entities[graph.neighbours[graph.reverse]],
        graph.entities[graph.neighbours],
    )
    slots = {arc: slot for slot, arc in enumerate(zip(senders, receivers, strict=True))}

    def link(t, arc, new, old):
        draws = spawn(np.uint64(random_word(case.batch.seeds[1], t)), 0, len(slots)).view(np.int32)
        return old if draws[slots[arc]] / 2**32 + 0.5 < 0.3 else new

    expected = naive.propagate(case.paper, uniform_field, 8, link=link)[-1]
    assert case.fields("bp", 8, loss=0.3) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("method", "options", "network"),
    [
        ("bp", {"damping": 0.5}, {}),
        ("bp", {"loss": 0.9}, {}),  # Losing every changed message is not convergence.
        ("averaged", {}, {}),
        ("aware", {}, {"adversary": "stuffing"}),
        ("aware", {}, {"attack": 0.3, "attack_model": "edges"}),
    ],
)
def test_bp_is_exact_on_trees(method, options, network):
    case = Case(11, graph=tree(11), **network)
    good, _ = naive.enumerate_marginals(case.true_tables(), [Q, 1 - Q], 11).T
    assert 1 / (1 + 1 / case.run(method, 2000, **options)) == pytest.approx(good, rel=1e-7)
    assert case.found.converged.all()


@pytest.mark.parametrize("method", ["bp", "aware", "reinforced"])
def test_a_hub_s_evidence_is_summed_beyond_a_float_s_range(method):
    """The first half of a star's ratings says one thing, and the rest nearly the opposite."""
    case = Case(4001, p=0.99, graph=nx.star_graph(4000))
    case.batch.ratings[:, :2002], case.batch.ratings[:, 2002:] = 1, -1
    options = {"reinforcement": 0.1} if method == "reinforced" else {}
    score = case.run(method, 1, **options)[0]
    field = (score if method == "reinforced" else np.log(score)) / 2
    assert field == pytest.approx(H + 4 * np.arctanh(0.98 * np.tanh(H)))


@pytest.mark.parametrize("topology", ["erdos-renyi", "random"])
def test_aware_of_noisy_nodes_follows_its_equations(topology):
    case, g = Case(topology=topology, attack=0.4), 0.2
    good, bad = naive.propagate_with_noisy(case.ratings, N, P, Q, g, 6)
    odds, suspicion = case.run("aware", 6), case.found.suspicion[1]
    total = good + bad + g
    assert (odds - 1) / (odds + 1) == pytest.approx((good - bad + g * (2 * Q - 1)) / total)
    assert suspicion / (1 + suspicion) == pytest.approx(g / total)


@pytest.mark.parametrize("damping", [0.0, 0.5])
def test_aware_of_noisy_nodes_is_exact_on_trees(damping):
    case, g = Case(8, graph=tree(8), attack=0.4), 0.2
    prior = [(1 - g) * Q, (1 - g) * (1 - Q), g]
    good, bad, noisy = naive.enumerate_marginals(naive.noisy_tables(case.ratings, P), prior, 8).T
    expected = (good + Q * noisy) / (bad + (1 - Q) * noisy)
    assert case.run("aware", damping=damping) == pytest.approx(expected)
    assert case.found.suspicion[1] == pytest.approx(noisy / (1 - noisy))


@NETWORKS
def test_averaged_takes_the_second_half(network):
    case = Case(**network)
    expected = np.tanh(naive.propagate(case.paper, uniform_field, 8)[4:]).mean(axis=0)
    assert np.tanh(case.fields("averaged", 8)) == pytest.approx(expected)


@NETWORKS
def test_reinforced_follows_its_schedule_and_stops_once_all_are_sure(network):
    case = Case(**network)
    history = naive.propagate(
        case.paper, lambda t, fields: np.full(N, H) + 0.2 * t * np.clip(fields, -30, 30), 25
    )
    last = (abs(np.tanh(history)) > 0.9999).all(axis=1).argmax()
    assert case.run("reinforced", reinforcement=0.2) / 2 == pytest.approx(history[last], rel=1e-4)
    assert (case.found.iterations[1], case.found.converged[1]) == (last + 1, True)


def test_without_reinforcement_it_is_exact_on_trees():
    case = Case(11, graph=tree(11))
    good, bad = naive.enumerate_marginals(case.paper, [Q, 1 - Q], 11).T
    assert case.run("reinforced", reinforcement=0.0) == pytest.approx(np.log(good / bad), abs=1e-6)


@NETWORKS
def test_learnt_follows_its_equations(network):
    case = Case(**network)
    expected = naive.learn(case.ratings, N, "adversary" in network, 9)
    assert case.fields("learnt", 9) in (pytest.approx(expected), pytest.approx(-expected))


def test_learnt_ends_at_the_exact_posterior_of_the_likeliest_parameters():
    """Many copies of one small tree: enumeration gives the marginals and the likelihood."""
    copies, size = 400, 6
    case = Case(
        size * copies, p=0.9, graph=nx.disjoint_union_all([nx.star_graph(size - 1)] * copies)
    )
    r = np.array(list(itertools.product((1, -1), repeat=size)))
    xi = case.batch.ratings[1].reshape(copies, 1, -1) * r[:, :1] * r[:, 1:]

    def weights(p, q):
        return np.where(xi > 0, p, 1 - p).prod(axis=2) * np.where(r > 0, q, 1 - q).prod(axis=1)

    best = minimize(
        lambda x: -np.log(weights(*x).sum(axis=1)).sum(), [0.9, Q], method="Nelder-Mead", tol=1e-7
    )
    expected = (weights(*best.x) @ r).ravel() / weights(*best.x).sum(axis=1).repeat(size)
    assert np.tanh(case.fields("learnt", 20_000, 1e-9)) == pytest.approx(expected, abs=1e-5)


@NETWORKS
def test_eigentrust_is_a_vote_weighted_by_pagerank(network):
    case, praise = Case(**network), nx.empty_graph(N, nx.DiGraph)
    praise.add_edges_from(arc for arc, sign in case.ratings.items() if sign > 0)
    rank = nx.pagerank(praise, 0.85, max_iter=500, tol=1e-14)
    votes = naive.fields_of(np.zeros(N), {arc: s * rank[arc[0]] for arc, s in case.ratings.items()})
    assert case.run("eigentrust", 500) == pytest.approx(N * votes, abs=1e-9)


@NETWORKS
@pytest.mark.parametrize(("p", "m"), [(0.95, -1.0), (0.3, 0.5)])
def test_survey_follows_its_equation(network, p, m):
    case = Case(p=p, **network)
    expected = naive.survey(case.ratings, N, p, Q, m, 2)
    assert np.tanh(case.fields("survey", 2, parisi=m)) == pytest.approx(expected)


def test_survey_at_m_one_is_exact_on_trees_up_to_its_grid():
    case = Case(11, graph=tree(11))
    good, bad = naive.enumerate_marginals(case.paper, [Q, 1 - Q], 11).T
    assert np.tanh(case.fields("survey", parisi=1.0)) == pytest.approx(good - bad, abs=0.005)


def test_survey_at_m_one_is_a_stable_bp():
    case = Case(200, p=0.75)
    expected = np.tanh(case.fields("bp"))
    assert np.tanh(case.fields("survey", parisi=1.0)) == pytest.approx(expected, abs=0.005)


@pytest.mark.parametrize(
    "network",
    [
        {"topology": "erdos-renyi", "degree": 1.5},
        {"topology": "erdos-renyi", "degree": 5, "adversary": "badmouthing"},
        {"topology": "geometric", "degree": 4, "attack": 0.2, "attack_model": "edges"},
        {"degree": 11},
    ],
    ids=str,
)
def test_exact_is_enumeration(network):
    case = Case(12, **network)
    good, _ = naive.enumerate_marginals(case.true_tables(), [Q, 1 - Q], 12).T
    assert 1 / (1 + 1 / case.run("exact")) == pytest.approx(good)


def test_exact_is_bp_on_a_large_tree_with_hubs():
    case = Case(3000, graph=nx.barabasi_albert_graph(3000, 1, seed=0))
    assert case.fields("exact") == pytest.approx(case.fields("bp"))


def test_exact_stops_at_a_graph_that_is_too_wide():
    with pytest.raises(InputError, match="wider than 24"):
        Case(300).run("exact")
