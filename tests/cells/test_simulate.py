import itertools
import json

import networkx as nx
import pytest

from repsys import InputError, plant, simulate
from repsys.cells.simulate import Simulate
from repsys.inference.methods import METHODS

CUSTOM = {"adversary": "custom", "praise_good": 0.9, "praise_bad": 1}


@pytest.fixture
def karate(tmp_path):
    nx.write_edgelist(nx.karate_club_graph(), tmp_path / "club.txt", data=False)
    return tmp_path / "club.txt"


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"method": "survy"}, "did you mean 'survey'"),
        ({"adversary": "colusion"}, "did you mean 'collusion'"),
        ({"topology": "powerlaw"}, "did you mean 'power-law'"),
        ({"parisi": 0}, "the method bp takes no parisi, which is for survey"),
        ({"method": "aware", "bits": 2}, "the method aware takes no bits"),
        ({"adversary": "liar", "attack": 0.1}, "attack does not combine with the adversary liar"),
        ({"adversary": "custom", "praise_bad": 1}, "needs both praise_good and praise_bad"),
        ({"adversary": "liar", "praise_good": 0}, "liar takes no praise_good, which is for custom"),
        ({"method": "exact"}, "method exact .* too wide"),
        ({"method": "exact", "n": 20, "attack": 0.1}, "method exact .* attack on nodes"),
        ({"method": "survey", "topology": "power-law", "n": 10**4}, "survey .* these reach 100"),
        ({"topology": "small-world"}, "needs an even degree, not 3"),
        ({"topology": "power-law", "degree": 10}, "needs degree < √n"),
        ({"topology": "geometric", "n": 4}, "needs degree ≤ π"),
        ({"topology": "erdos-renyi", "n": 3}, "the most is n - 1"),
        ({"topology": "file"}, "needs a graph"),
        ({"graph": "nowhere.csv"}, "nowhere.csv: No such file"),
        ({"graph": 3}, "graph: should be a valid string"),
        ({"graph_columns": "1,2"}, "graph_columns needs a graph"),
        ({"bits": 0}, "bits: should be greater than or equal to 1"),
        ({"loss": 1}, "loss: should be less than 1"),
    ],
    ids=str,
)
def test_what_has_no_meaning_is_refused_by_name(parameters, message):
    with pytest.raises(InputError, match=message):
        simulate(0.9, 0.7, **parameters)


def test_methods_see_the_same_instances():
    variants = [{"method": name} for name in METHODS] + [
        {"damping": 0.5, "loss": 0.2, "bits": 3},
        {"method": "reinforced", "reinforcement": 1},
        {"method": "survey", "parisi": 0},
    ]
    common = {"p": 0.9, "q": 0.7, "topology": "geometric", "runs": 10, **CUSTOM}
    rows = [simulate(**common, **variant) for variant in variants]
    assert len({(row["majority_error"], row["majority_error_sd"]) for row in rows}) == 1
    assert len({row["auc"] for row in rows}) > 8
    assert len({json.dumps(Simulate(**common, **v).identity()) for v in variants}) == len(variants)


@pytest.mark.parametrize("options", [{"loss": 0.3}, {"method": "survey"}, {"method": "exact"}])
def test_a_run_does_not_depend_on_its_batch(monkeypatch, options):
    parameters = {"topology": "geometric", "n": 30, "runs": 7, "unreliable": "hubs", **options}
    together = simulate(0.9, 0.7, **parameters)
    monkeypatch.setattr("repsys.model.instance._MESSAGES_PER_BATCH", 1)
    assert simulate(0.9, 0.7, **parameters) == together


@pytest.mark.parametrize(
    "options",
    [{"method": name} for name in METHODS]
    + [{"damping": 0.5, "loss": 0.1, "bits": 16}, {"method": "survey", "parisi": 5}],
    ids=str,
)
@pytest.mark.parametrize(
    "network",
    [{"degree": 7}, {"degree": 1, "n": 3, "adversary": "stuffing"}, {"attack": 1}],
    ids=str,
)
def test_every_method_is_finite_on_the_edges_of_the_square(monkeypatch, options, network):
    from repsys.experiments import simulation

    def errors(scores, *rest, original=simulation.errors):
        assert (scores == scores).all()  # a NaN would pass for a tie
        return original(scores, *rest)

    monkeypatch.setattr(simulation, "errors", errors)
    model = "edges" if options.get("method") == "exact" else "nodes"
    common = {"topology": "geometric", "n": 12, "runs": 4, "max_sweeps": 9, "attack_model": model}
    for p, q, p_hat, q_hat in itertools.product([0, 0.5, 1], [0, 0.7, 1], [0, 0.5, 1], [0.6, 1]):
        row = simulate(p, q, p_hat=p_hat, q_hat=q_hat, **common | network | options)
        json.dumps(row, allow_nan=False)


def test_results_that_do_not_apply_are_none():
    assert simulate(0.9, 0.7, attack=0.2, runs=5)["noisy_auc"] is None
    assert simulate(0.9, 1, runs=5)["auc"] is None
    assert simulate(0.9, 0.7, unreliable="hubs", runs=5)["majority_formula"] is None


def test_a_file_sets_the_graph(karate):
    row = simulate(0.9, 0.7, graph=karate, method="exact", runs=2000)
    assert (row["n"], row["topology"], row["graph"]) == (34, "file", str(karate))
    assert row["degree"] == pytest.approx(2 * 78 / 34)
    assert abs(row["majority_error"] - row["majority_formula"]) < 4 * row["majority_error_se"]
    cell = Simulate(p=0.9, q=0.7, graph=karate)
    assert Simulate(**json.loads(json.dumps(cell.parameters()))) == cell
    assert (cell.files(), cell.miniature().code()) == ([karate], cell.code())
    for name, value in {"n": 100, "degree": 3, "topology": "random"}.items():
        with pytest.raises(InputError, match=f"{name} does not combine with graph"):
            simulate(0.9, 0.7, graph=karate, **{name: value})


def test_a_file_s_edges_are_in_the_identity_and_its_name_and_format_are_not(karate):
    def identity(path):
        return Simulate(p=0.9, q=0.7, graph=path).identity()

    before, rated = identity(karate), karate.with_name("rated.csv")
    rows = [f"{j},{i},-1\n" for i, j in reversed(list(nx.karate_club_graph().edges))]
    rated.write_text("rater,ratee,rating\n" + "".join(rows))
    assert identity(rated) == before
    karate.write_text(karate.read_text().replace("0 1\n", "0 9\n", 1))
    assert identity(karate)["graph"] != before["graph"]


def test_a_file_s_graph_is_checked_before_any_work(tmp_path):
    path = tmp_path / "graph.txt"
    for graph, method, message in [
        (nx.star_graph(40), "survey", "these reach 40"),
        (nx.complete_graph(30), "exact", "too wide"),
        (nx.complete_graph(102), "bp", "the mean degree is 101"),
    ]:
        nx.write_edgelist(graph, path, data=False)
        with pytest.raises(ValueError, match=message):
            Simulate(p=0.9, q=0.7, graph=path, method=method)


@pytest.mark.parametrize("given", [{}, {"degree": 4}, {"degree": 3.6}], ids=str)
def test_an_open_lattice_reports_its_true_mean_degree(given):
    network = plant(0.9, 0.7, topology="open-lattice", **given)
    row = simulate(0.9, 0.7, topology="open-lattice", runs=2, **given)
    assert row["degree"] == len(network.rating) / network.n == 3.6
    assert row == simulate(0.9, 0.7, topology="open-lattice", runs=2)
