"""`plant`, `solve` and `fields`, and graphs that are given from Python."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import repsys
from repsys import InputError
from repsys.inference.methods import METHODS


def error_of(scores, network):
    return np.mean(1 - np.sign(scores.round(12)) * network.reputation) / 2


@pytest.mark.parametrize("planting", [{}, {"adversary": "collusion"}, {"attack": 0.2}], ids=str)
@pytest.mark.parametrize("method", METHODS)
def test_solving_a_planted_network_is_the_first_run_of_simulate(planting, method):
    planting = planting | {"n": 40, "topology": "erdos-renyi", "attack_model": "edges", "seed": 4}
    network = repsys.plant(0.9, 0.7, **planting)
    row = repsys.simulate(0.9, 0.7, method=method, runs=1, **planting)
    assert error_of(repsys.solve(network, method=method), network) == pytest.approx(row["error"])


def test_bp_gives_the_log_odds_of_the_posterior():
    network = repsys.plant(0.8, 0.6, graph=[(0, 1)])
    agree = 0.8 if network.rating[0] > 0 else 0.2
    odds = 0.6 * (0.6 * agree + 0.4 * (1 - agree)) / (0.4 * (0.4 * agree + 0.6 * (1 - agree)))
    for method in ("bp", "aware", "exact", "averaged"):
        assert repsys.solve(network, method=method) == pytest.approx([np.log(odds)] * 2)


def test_a_network_converts():
    network = repsys.plant(0.9, 0.7, n=30, topology="erdos-renyi", degree=1, adversary="random")
    graph, frame = network.to_networkx(), network.to_frame()
    assert [graph.nodes[node]["reputation"] for node in range(30)] == list(network.reputation)
    assert [graph.edges[i, j]["rating"] for i, j, _ in frame.to_numpy()] == list(network.rating)
    assert len(frame) == graph.number_of_edges() == 30
    assert "30 entities and 30 ratings" in repr(network)


@pytest.mark.parametrize(
    "model",
    [
        {},
        {"p": 0.2, "q": 0.35},
        {"adversary": "collusion", "method": "aware"},
        {"topology": "erdos-renyi", "p_hat": 0.7},
        {"attack": 0.3, "attack_model": "nodes"},
    ],
    ids=str,
)
def test_the_theory_s_fields_are_those_of_a_large_network(model):
    model = {"p": 0.85, "q": 0.7} | model
    solving = {name: model[name] for name in ("method", "p_hat") if name in model}
    network = repsys.plant(n=50_000, **{k: v for k, v in model.items() if k not in solving})
    log_odds, theory = repsys.solve(network, **solving), repsys.fields(bins=256, **model)
    assert theory.probability.sum() == pytest.approx(1)
    edges = [-np.inf, *(np.arange(-6, 7) + 0.13), np.inf]
    for column, reputation in (("reliable", 1), ("unreliable", -1)):
        counted = np.histogram(log_odds[network.reputation == reputation], edges)[0] / network.n
        predicted = np.histogram(theory.log_odds, edges, weights=theory[column])[0]
        assert counted == pytest.approx(predicted, abs=0.01)


@pytest.mark.parametrize("point", [(0.95, 0.5), (0.8, 0.6)])
def test_the_fields_give_the_theory_s_magnetization(point):
    theory = repsys.fields(*point, bins=64)
    m = np.tanh(theory.log_odds / 2) @ (theory.reliable - theory.unreliable)
    assert m == pytest.approx(repsys.cavity(*point, solver="density", bins=64)["magnetization"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda net: repsys.plant(0.9, 0.7, method="bp"), "method: unknown key"),
        (lambda net: repsys.plant(0.9, 0.7, adversery="liar"), "did you mean 'adversary'"),
        (lambda net: repsys.solve(net, n=5), "n: unknown key"),
        (lambda net: repsys.solve(net.to_frame()), "should come from repsys.plant"),
        (lambda net: repsys.solve(net, method="exact"), "too wide"),
        (lambda net: repsys.solve(replace(net, rating=0 * net.rating)), "must be \\+1 or −1"),
        (lambda net: repsys.solve(replace(net, ratee=net.rater)), "two directions of one edge"),
        (lambda net: repsys.solve(replace(net, n=5)), "from 0 to 4"),
        (lambda net: repsys.solve(replace(net, _planted=None)), "give p_hat and q_hat"),
        (lambda net: repsys.solve(replace(net, _planted=None), method="aware"), "needs a network"),
        (lambda net: repsys.fields(0.9, 0.7, solver="population"), "solver: unknown key"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call(repsys.plant(0.9, 0.7, n=400))


def test_a_graph_may_be_any_object_and_keeps_its_numbers_and_isolated_nodes():
    graph = nx.karate_club_graph()
    pairs = list(graph.edges)
    forms = [graph, pairs, iter(pairs), np.array(pairs), pd.DataFrame(pairs, columns=["u", "v"])]
    assert len({repsys.simulate(0.9, 0.7, graph=form, runs=5)["error"] for form in forms}) == 1
    graph.add_nodes_from([34, 35])
    network = repsys.plant(0.9, 0.7, graph=graph)
    assert nx.utils.edges_equal(network.to_networkx().to_undirected().edges, graph.edges)
    assert network.n == 36


def test_a_sweep_takes_a_graph_as_one_value_and_a_list_of_graphs_as_an_axis():
    one, other = nx.cycle_graph(12), nx.path_graph(9)
    singles = [one, list(one.edges), list(one.edges(data=True))]
    for graph, sizes in [*((single, [12]) for single in singles), ([one, other], [12, 9])]:
        table = repsys.sweep("simulate", p=0.9, q=0.7, graph=graph, runs=3)
        assert list(table.n) == sizes
    assert list(table.graph) == ["Graph", "Graph 2"]
    assert table.error[1] == repsys.simulate(0.9, 0.7, graph=other, runs=3)["error"]


@pytest.mark.parametrize("function", ["plant", "simulate", "generate"])
def test_a_warning_on_a_graph_points_at_the_caller(function):
    with pytest.warns(UserWarning, match="row 1 was read as data") as caught:
        getattr(repsys, function)(p=0.9, q=0.7, graph=[("source", "target"), ("a", "b")])
    assert caught[0].filename == __file__


def test_generate_has_the_same_choices(tmp_path, capsys):
    from repsys.cli import main

    ratings, labels = repsys.generate(n=400, adversary="badmouthing", topology="lattice")
    from_unreliable = labels.label.to_numpy()[ratings.rater] < 0
    assert (len(ratings), set(ratings.rating[from_unreliable])) == (1600, {-1})
    (tmp_path / "edges.csv").write_text("ann,bo\nbo,cy\n")
    assert main(["generate", "--graph", str(tmp_path / "edges.csv"), "--attack", "0.2"]) == 0
    output = capsys.readouterr()
    assert '"bo","cy",' in output.out
    assert "3 nodes and 2 edges" in output.err


@pytest.mark.parametrize("name", ["p", "q", "degree", "n", "seed"])
def test_generate_takes_no_boolean_for_a_number(name):
    with pytest.raises(InputError, match=f"{name}: should be a number, not true"):
        repsys.generate(**{name: True})


def test_infer_reads_a_planted_network():
    network = repsys.plant(0.9, 0.7)
    assert repsys.infer(network).table.equals(repsys.infer(network.to_frame()).table)
