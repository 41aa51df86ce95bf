"""A user's own function as a method, a topology or an adversary."""

import json
import sys
import textwrap
import types
from functools import cache, partial

import networkx as nx
import numpy as np
import pytest
from checkouts import wait_for

import repsys
from repsys import InputError
from repsys.api.cells import cell_from
from repsys.cli import main
from repsys.pipeline.store.keys import name_of

MINE = """
import numpy as np
from helpers import sharpen

def votes(network, power=1.0):
    # The sum of the ratings received.
    return sharpen(np.bincount(network.ratee, network.rating, network.n), power)

def nobody(network):
    return -np.ones(network.n)

def broken(network):
    return inverse(0)

def inverse(x):
    return 1 / x
"""
HELPERS = "def sharpen(votes, power):\n    return votes * abs(votes) ** power\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE)
    (tmp_path / "helpers.py").write_text(HELPERS)
    return tmp_path


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def simulate(**parameters):
    return repsys.simulate(0.9, 0.7, **{"runs": 4, "n": 20} | parameters)


def majority(network):
    return np.bincount(network.ratee, network.rating, network.n)


@pytest.mark.parametrize("planting", [{}, {"adversary": "collusion", "topology": "erdos-renyi"}])
def test_a_method_sees_our_instances_and_never_the_truth(planting):
    seen = []

    def spy(network, q_hat, rng):
        seen.append((network.reputation, network._planted, q_hat, rng.random()))
        votes = majority(network)
        network.rating[:] = 1  # This must not reach the majority rule.
        return votes

    row, ours = simulate(method=spy, **planting), simulate(**planting)
    assert row["error"] == row["majority_error"] == ours["majority_error"]
    assert (row["method"], type(row["method"])) == ("spy", str)
    assert {it[:3] for it in seen} == {(None, None, 0.7)}
    assert len({it[3] for it in seen}) == 4


def test_an_adversary_gets_honest_ratings_and_the_truth():
    def slander(network, rng):
        honest.append((network.rating == network.reputation[network.ratee]).mean())
        return np.where(network.reputation[network.rater] < 0, -1, network.rating)

    honest = []
    row = simulate(adversary=slander, n=2000, runs=10, method="learnt")
    ours = simulate(adversary="badmouthing", n=2000, runs=10, method="learnt")
    assert np.mean(honest) == pytest.approx(0.9, abs=0.005)
    assert row["majority_error"] == pytest.approx(ours["majority_formula"], abs=0.015)
    assert row["error"] == pytest.approx(ours["error"], abs=0.008)
    assert row["majority_formula"] is None


@pytest.mark.parametrize("form", [list, np.array, nx.Graph, iter])
def test_a_topology_returns_pairs_in_any_form(form):
    def ring(n, degree, rng):
        return form([(k, (k + 1) % n) for k in range(n)] + [(0, 0), (1, 0)])

    network = repsys.plant(0.9, 0.7, n=9, topology=ring)
    assert nx.utils.edges_equal(
        network.to_networkx().to_undirected().edges, nx.cycle_graph(9).edges
    )


def test_a_topology_may_have_no_edge():
    row = simulate(topology=lambda n, degree, rng: [], runs=200)
    assert row["error"] == pytest.approx(0.3, abs=4 * row["error_se"])


def test_keywords_are_parameters_of_their_defaults_types(folder, capsys):
    (folder / "typed.py").write_text(
        "import numpy as np\n"
        "def f(network, only=0, /, count=np.int64(1), share=0.5, name='a', loud=False,"
        " free=None, fixed=(1, 2)):\n"
        "    print('noise')\n"
        "    return [count] * network.n\n"
    )
    command = ["simulate", "--p", "0.9", "--q", "0.7", "--runs", "1", "--method", "typed.py:f"]
    names = ["count", "share", "name", "loud", "free"]
    for flags, expected in [
        ("", [1, 0.5, "a", False, None]),
        ("--count 3 --share 1 --name 7 --loud --free 2.5", [3, 1.0, "7", True, 2.5]),
        ("--count 0.5 --free x", [0.5, 0.5, "a", False, "x"]),
    ]:
        assert main([*command, *flags.split(), "--json"]) == 0
        row = json.loads(capsys.readouterr().out)
        assert repr([row[name] for name in names]) == repr(expected)
        assert "fixed" not in row


def rates_for_everybody(network, rng):
    return -network.rating


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"method": lambda network: [1, 2]}, r"a score for each of 20 .* the shape \(2,\)"),
        ({"method": lambda network: None}, "but returned NoneType"),
        ({"method": lambda network: np.ones(20) > 0}, "values of type bool"),
        ({"method": lambda network: np.full(20, np.nan)}, "returned NaN, first at index 0"),
        ({"method": lambda network, seed=1: 0}, "an argument seed, but repsys uses that name"),
        ({"method": lambda network, error=1: 0}, "an argument error, but repsys uses"),
        ({"method": lambda network, rounds: 0}, "its argument rounds needs a default"),
        ({"method": max}, "and be written in Python"),
        ({"method": lambda: 0}, r"should take \(network\)"),
        ({"method": majority, "damping": 0.5}, "the method majority takes no damping"),
        ({"method": majority, "rounds": 2}, "rounds: unknown key"),
        ({"topology": lambda n, degree, rng: [(0, 20)]}, "the node 20, but nodes run from 0 to 19"),
        ({"topology": lambda n, degree, rng: [(0, -1)]}, "the node -1"),
        ({"topology": lambda n, degree, rng: [(0, 1), (2,)]}, "should return pairs of nodes"),
        ({"topology": lambda n, degree, rng: nx.path_graph(5)}, "5 nodes, where n is 20"),
        ({"adversary": rates_for_everybody}, "changed a rating that the reliable entity"),
        ({"adversary": lambda network, rng: 0 * network.rating}, "the rating 0, not"),
        ({"adversary": rates_for_everybody, "method": "aware"}, "aware cannot run here"),
        ({"adversary": rates_for_everybody, "method": "exact"}, "exact cannot run here"),
        ({"adversary": rates_for_everybody, "attack": 0.1}, "attack does not combine"),
        ({"method": "nowhere.py:f"}, "method: nowhere.py: No such file"),
        ({"method": "mine.py:vote"}, "did you mean 'votes'"),
        ({"method": "os:getcwd"}, "as FILE.py:FUNCTION"),
        ({"method": "mine.py:votes", "power": "high"}, "option power of .* valid number"),
        ({"method": lambda network: network.to_frame().rating}, "Series has another index"),
        (
            {"method": lambda network, a=1: 0, "adversary": lambda n, rng, a=1: 0},
            "the adversary uses",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_mistakes_are_named(folder, parameters, message):
    with pytest.raises(InputError, match=message):
        simulate(**parameters)


def test_a_function_cannot_pass_for_one_of_ours_and_has_no_theory(folder):
    def bp(network):
        return majority(network)

    with pytest.raises(InputError, match="repsys has a method called bp"):
        simulate(method=bp)
    (folder / "mine.py").write_text("raise SystemExit")
    with pytest.raises(InputError, match="only simulate takes a function of your own"):
        repsys.cavity(0.9, 0.7, adversary="mine.py:votes")


def test_an_exception_shows_their_traceback_and_not_ours(folder, capsys):
    assert main(["simulate", "--p", "0.9", "--q", "0.7", "--method", "mine.py:broken"]) == 2
    with pytest.raises(InputError) as in_a_job:
        repsys.sweep("simulate", p=0.9, q=0.7, runs=1, method="mine.py:broken")
    for text in (capsys.readouterr().err, str(in_a_job.value)):
        files = [line for line in text.splitlines() if line.lstrip().startswith("File")]
        assert ["mine.py" in line for line in files] == [True, True]
        assert "return 1 / x" in text
        assert "ZeroDivisionError" in text
    edit(folder / "mine.py", "def nobody(network):", "def nobody(network)")
    with pytest.raises(InputError, match=r'mine.py", line 9[\s\S]*SyntaxError'):
        simulate(method="mine.py:votes")


def test_an_edit_recomputes_just_its_own_cells(folder):
    methods = ["bp", "mine.py:votes", "mine.py:nobody"]

    def sweep():
        before = len(repsys.stored_cells()) if (folder / "results").exists() else 0
        table = repsys.sweep(
            "simulate", "results", p=0.9, q=0.7, runs=4, method=methods, power=[1, 2]
        )
        return table, len(repsys.stored_cells()) - before

    table, computed = sweep()
    assert (computed, table.power.fillna(0).tolist()) == (4, [0, 1, 2, 0])
    assert table.majority_error.nunique() == 1
    labels = [
        text.get_text() for text in repsys.plot(table).findobj(lambda it: hasattr(it, "get_text"))
    ]
    assert any("votes" in label for label in labels)
    assert not any("mine.py" in label for label in labels)

    edit(
        folder / "mine.py", "    # The sum of", '    """A docstring."""\n\n    # This is the sum of'
    )
    assert sweep()[1] == 0
    edit(folder / "helpers.py", "return votes", "return -votes")
    table, computed = sweep()
    assert (computed, table.error[1]) == (2, pytest.approx(1 - table.majority_error[1]))


@pytest.mark.slow
def test_the_workflow_runs_a_function_as_it_was_planned(checkout):
    (checkout.folder / "mine.py").write_text(MINE)
    (checkout.folder / "helpers.py").write_text(HELPERS)
    study = {"kind": "simulate", "p": [0.8, 0.9], "q": 0.7, "runs": 4}
    checkout.configure({"own": study | {"method": ["bp", "mine.py:votes"], "power": 2}})
    checkout.hold_jobs("compute")
    process = checkout.start("snakemake", "--cores", 2)
    wait_for(checkout.is_held, process)
    edit(checkout.folder / "helpers.py", "return votes", "return -votes")
    checkout.release()
    output = process.communicate(timeout=280)[0]
    assert process.returncode == 0, output
    own = checkout.table("own").query("method != 'bp'")
    assert list(own.error) == list(own.majority_error)
    assert checkout.picture("study_own")

    assert checkout.run() == 2
    own = checkout.table("own").query("method != 'bp'")
    assert list(own.error) == pytest.approx(list(1 - own.majority_error))

    checkout.configure({"own": study | {"method": "mine.py:broken"}})
    output = checkout.call("repsys", "run", succeeds=False, crashes=True)
    assert "ZeroDivisionError" in output
    assert "repsys/" not in output.partition("Traceback")[2].partition("ZeroDivisionError")[0]


def test_a_function_that_may_run_any_code_is_never_reused(folder):
    (folder / "open.py").write_text(
        textwrap.dedent("""
        import sys, threading
        LOCK = threading.Lock()
        def locked(network):
            print("chatter " * 20_000, file=sys.stderr)
            with LOCK:
                return [1] * network.n
        """)
    )
    for stored in (1, 2):
        with pytest.warns(UserWarning, match="computed anew in every run: it uses a lock"):
            repsys.sweep("simulate", "results", p=0.9, q=0.7, runs=1, method="open.py:locked")
        assert len(repsys.stored_cells()) == stored


def test_functions_from_python_run_in_other_processes():
    def scaled(network, factor):
        return factor * majority(network)

    @cache
    def sign(k):
        return -sign(k - 1) if k else 1

    methods = [
        partial(scaled, factor=1),
        lambda network: sign(3) * majority(network),
        lambda network: [0] * 100,
    ]
    table = repsys.sweep("simulate", p=0.9, q=0.7, runs=4, method=methods)
    right = table.majority_error[0]
    assert list(table.method) == ["scaled", "lambda", "lambda 2"]
    assert list(table.error) == pytest.approx([right, 1 - right, 0.5])


@pytest.mark.parametrize("given", [{}, {"also": "other.txt"}], ids=str)
def test_a_file_that_the_code_or_an_option_names_is_watched(folder, given):
    def read(network, also=None):
        return np.full(network.n, np.loadtxt(also or "score.txt"))

    names = []
    for score in "12":
        (folder / given.get("also", "score.txt")).write_text(score)
        names.append(name_of(cell_from("simulate", {"p": 1, "q": 1, "method": read, **given})))
    assert names[0] != names[1]


def test_a_series_is_read_by_its_index():
    row = simulate(
        method=lambda network: network.to_frame().groupby("ratee", sort=False).rating.sum()
    )
    assert row["error"] == row["majority_error"]
    assert row["iterations"] is None


def test_a_whole_degree_is_an_integer():
    def regular(n, degree, rng):
        return nx.random_regular_graph(degree, n, seed=rng)

    assert len(repsys.plant(0.9, 0.7, topology=regular).rating) == 300


def test_two_functions_may_give_one_option_different_types():
    def whole(network, alpha=1):
        return majority(network) + alpha

    def real(network, alpha=2.5):
        return majority(network) + alpha

    def text(network, alpha="2"):
        return majority(network) + len(alpha)

    table = repsys.sweep(
        "simulate", p=0.9, q=0.7, runs=2, method=[whole, real, text], alpha=[None, "0"]
    )
    assert list(table.alpha) == ["1", "0", "2.5", "0.0", "2", "0"]
    assert table.error[1] == table.error[3] == table.majority_error[0]


def test_a_file_gets_its_helpers_afresh_though_python_has_loaded_them(folder, monkeypatch):
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setitem(sys.modules, "helpers", stale := types.ModuleType("helpers"))
    stale.__file__, stale.sharpen = str(folder / "helpers.py"), lambda votes, power: -votes
    row = simulate(method="mine.py:votes")
    assert row["error"] == row["majority_error"]
    assert sys.modules["helpers"] is stale


def test_a_file_in_a_package_may_import_relatively(folder):
    (folder / "lib").mkdir()
    (folder / "lib" / "__init__.py").touch()
    (folder / "helpers.py").rename(folder / "lib" / "helpers.py")
    (folder / "lib" / "mine.py").write_text(MINE.replace("from helpers", "from .helpers"))
    row = simulate(method="lib/mine.py:votes")
    assert row["error"] == row["majority_error"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "lookup",
    [
        "sign = eval('SIGN')",
        "sign = globals()['SIGN']",
        "sign = sys.modules[__name__].SIGN",
        "sign = importlib.import_module('far').SIGN",
        "sys.path.insert(0, 'elsewhere'); from farther import SIGN as sign",
    ],
)
def test_code_that_looks_names_up_runs_in_jobs_and_is_never_stale(folder, lookup):
    (folder / "elsewhere").mkdir()
    code = f"import importlib, sys\ndef f(network):\n    {lookup}\n    return [sign] * network.n\n"
    errors = []
    for sign in ("+1", "-1"):
        for name in ("mine.py", "far.py", "elsewhere/farther.py"):
            (folder / name).write_text(f"SIGN = {sign}\n{code}")
        with pytest.warns(UserWarning, match="computed anew in every run"):
            errors += [
                *repsys.sweep("simulate", "results", p=1, q=1, runs=1, method="mine.py:f").error
            ]
    assert errors == [0, 1]
