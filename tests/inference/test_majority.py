import itertools

import naive_methods
import numpy as np
import pytest
from planting import plant
from scipy.stats import binom

import repsys
from repsys.inference.majority import majority_error, majority_votes
from repsys.model.instance import Instance


@pytest.mark.parametrize("adversary", [None, "random"])
def test_votes_are_sums_of_ratings_received(adversary):
    instance = plant(p=0.8, q=0.6, n=50, topology="geometric", adversary=adversary, seed=0)
    batch = Instance._make(part if part is None else part[None] for part in instance)
    votes = majority_votes(batch._replace(pairs=batch.pairs.astype(np.uint32)))
    assert (votes[0] == naive_methods.fields_of(np.zeros(50), naive_methods.said(instance))).all()


@pytest.mark.parametrize("degree", [0, 1, 2, 3, 4])
def test_the_majority_formula_counts_a_tie_as_half(degree):
    p, q, expected = 0.8, 0.7, 0.0
    for signs in itertools.product((1, -1), repeat=2 * degree):
        xi, r = np.reshape(signs, (2, degree))
        chance = np.where(xi > 0, p, 1 - p).prod() * np.where(r > 0, q, 1 - q).prod()
        expected += chance * (1 - np.sign(xi @ r)) / 2
    assert majority_error(p, q, degree) == pytest.approx(expected)


@pytest.mark.parametrize("degree", [1000, 1001, 5000])
def test_the_formula_holds_for_hubs(degree):
    wrong = binom(degree, 0.49)
    expected = wrong.sf(degree / 2) + wrong.pmf(degree / 2) / 2
    assert majority_error(0.51, 1, degree) == pytest.approx(expected)


@pytest.mark.parametrize("adversary", ["none", "collusion", "badmouthing"])
@pytest.mark.parametrize("topology", ["random", "erdos-renyi", "power-law"])
def test_the_formula_is_the_mean_of_the_votes(topology, adversary):
    row = repsys.simulate(0.8, 0.7, topology=topology, adversary=adversary, runs=1000, max_sweeps=1)
    assert abs(row["majority_error"] - row["majority_formula"]) <= 4 * row["majority_error_se"]
