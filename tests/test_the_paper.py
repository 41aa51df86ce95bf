"""the_paper.py against exact results and independent code, since the kernels are held to it."""

import math
import re
import subprocess
import sys

import numpy as np
import pytest
from oracles import exact_odds, jacobian_by_differences
from planting import plant, planted

import the_paper
from repsys.inference.majority import majority_error, majority_votes
from repsys.model.instance import plant_batches
from repsys.model.records import Run

# Three ratings, each right with the chance 0.8 × 0.7 + 0.2 × 0.3, of which at most one is right.
MAJORITY = 0.38**3 + 3 * 0.38**2 * 0.62
# From the independent code of tests/cells/test_reference.py: a value and its standard error.
SIMULATED = {
    "majority rule, simulated": (MAJORITY, 0),
    "BP, simulated": (0.2269, 0.0007),
    "sweeps": (48.9504, 0.0835),
    "R": (0.8928, 0.002),
    "noisy entities, simulated": (0.2309, 0.001),
}
# From the same code, with the tolerances that the population is held to there.
PREDICTED = {
    "majority rule, eq. 10": (MAJORITY, 0.0005),
    "BP, cavity method": (0.2269, 0.004),
    "λ if BP assumes p = 0.7": (1.2349, 0.02),
    "λ if BP assumes p = 0.95": (-0.0666, 0.02),
    "exp(−λ/2)": (math.exp(-0.2712 / 2), 0.009),
    "noisy edges, cavity method": (0.3344, 0.004),
}


def test_it_runs_without_repsys_and_prints_the_right_numbers():
    program = "sys.modules['repsys'] = None; runpy.run_path(sys.argv[1], run_name='__main__')"
    command = [
        sys.executable,
        "-X",
        "utf8",
        "-c",
        f"import runpy, sys; {program}",
        the_paper.__file__,
    ]
    output = subprocess.check_output(command, encoding="utf-8")
    lines = re.findall(r"^  (.+?) +(-?\d+\.\d+)(?: ± (\S+))?$", output, re.MULTILINE)
    assert {name for name, _, _ in lines} == SIMULATED.keys() | PREDICTED.keys()
    for name, value, scatter in lines:
        expected, slack = (SIMULATED | PREDICTED)[name]
        if name in SIMULATED:
            assert float(scatter) < 0.05 * expected, name
            slack = 4 * math.hypot(slack, float(scatter))
        assert float(value) == pytest.approx(expected, abs=slack), name


def test_a_planted_graph_is_simple_and_regular_and_its_ratings_follow_the_reputations():
    r, G = the_paper.plant(1, 0.7, 12, 4, np.random.default_rng(0))
    adjacency = np.zeros((12, 12))
    adjacency[G.i, G.j] = 1
    assert (adjacency.sum(axis=1) == 4).all() and not adjacency.diagonal().any()
    assert (r[G.i] * r[G.j] == G.J).all()


@pytest.mark.parametrize(("p", "q"), [(0.8, 0.6), (0.3, 0.9)])
def test_bp_is_exact_on_a_tree(p, q):
    rng = np.random.default_rng(0)
    edges = np.array([(rng.integers(child), child) for child in range(1, 10)])
    J = rng.choice([-1, 1], 9)
    G, (beta, B) = the_paper.network(10, edges, J), the_paper.beta_and_B(p, q)
    h, _, converged = the_paper.belief_propagation(G, beta, B)
    odds = np.exp(2 * beta * the_paper.effective_fields(G, h, beta, B))
    assert converged
    assert odds == pytest.approx(exact_odds(edges, J, 10, p, q))


@pytest.mark.parametrize(
    ("topology", "degree"), [("random", 3), ("random", 2.7), ("random", 7.7), ("open-lattice", 4)]
)
def test_the_jacobian_is_the_derivative_of_a_sweep(topology, degree):
    instance = plant(p=0.8, q=0.6, n=16, degree=degree, topology=topology, seed=0)
    G = the_paper.network(16, instance.pairs, instance.ratings)
    beta, B = the_paper.beta_and_B(0.8, 0.6)
    h, _, _ = the_paper.belief_propagation(G, beta, B)
    expected = jacobian_by_differences(lambda h: the_paper.sweep(G, h, beta, B), h)
    assert the_paper.jacobian(G, h, beta) == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("degree", [3, 4])
def test_the_package_has_the_same_majority_rule(degree):
    [batch] = plant_batches(planted(0.8, 0.7, 50, degree), Run(runs=1, seed=0))
    G = the_paper.network(50, batch.pairs[0], batch.ratings[0])
    assert (np.sign(majority_votes(batch)[0]) == the_paper.majority_rule(G)).all()
    expected = the_paper.majority_error(0.8, 0.7, degree)
    assert majority_error(0.8, 0.7, degree) == pytest.approx(expected)
