"""The roles model's sweep against enumeration on trees."""

import itertools

import numpy as np
import pytest

from repsys.inference.sequential import roles
from repsys.inference.sequential.network import connect
from repsys.inference.sequential.roles import ROLES, fit_roles

RNG = np.random.default_rng(0)
THETA, PRIOR = RNG.uniform(0.05, 0.95, (3, ROLES, ROLES)), RNG.dirichlet(np.ones(ROLES))


def settle(n, ratings, weights):
    network = connect(n, *np.transpose(list(ratings)), list(ratings.values()))
    raters = roles._weigh(network, np.array(weights))
    messages = np.full((len(network.kinds), ROLES), 1 / ROLES)
    for _ in range(5):
        result = roles._expect(network, raters, THETA, PRIOR, messages)
    return result


def factor(ratings, rater, ratee):
    sign, context = ratings[rater, ratee], ratings.get((ratee, rater), 0)
    chances = THETA if sign > 0 else 1 - THETA
    return np.sqrt(chances[1] * chances[context + 1])


@pytest.mark.parametrize("weights", [[1.0] * 5, [0.2, 1, 0, 0.6, 0.4]])
def test_beliefs_and_counts_are_exact_on_a_tree(weights):
    ratings = {(0, 1): 1, (1, 0): -1, (1, 2): -1, (3, 1): 1, (3, 4): -1, (4, 3): -1}
    states = np.array(list(itertools.product(range(ROLES), repeat=5))).T
    joint = PRIOR[states].prod(axis=0)
    for i, j in ratings:
        joint *= factor(ratings, i, j)[states[i], states[j]] ** weights[i]
    joint /= joint.sum()
    expected = np.zeros((3, 3, ROLES, ROLES))
    for (i, j), sign in ratings.items():
        table = expected[sign + 1, ratings.get((j, i), 0) + 1]
        np.add.at(table, (states[i], states[j]), weights[i] * joint)

    beliefs, counts = settle(5, ratings, weights)
    assert beliefs == pytest.approx(np.array([np.bincount(s, joint) for s in states]))
    assert counts == pytest.approx(expected)


def test_a_hub_keeps_roles_that_its_first_raters_all_but_exclude():
    ratings = {(leaf, 0): 1 if leaf <= 4000 else -1 for leaf in range(1, 8001)}
    logs = np.log(PRIOR) + 4000 * np.log((PRIOR @ THETA[1]) * (1 - PRIOR @ THETA[1]))
    expected = np.exp(logs - logs.max())
    assert settle(8001, ratings, np.ones(8001))[0][0] == pytest.approx(expected / expected.sum())


def test_weights_of_one_change_nothing_and_zero_silences_a_rater():
    raters, ratees, signs = [0, 1, 2, 3], [1, 2, 0, 0], [1, -1, 1, -1]
    without = fit_roles(connect(4, raters[:3], ratees[:3], signs[:3]), sweeps=1)
    silenced = fit_roles(connect(4, raters, ratees, signs), np.array([1.0, 1, 1, 0]), sweeps=1)
    assert silenced.approval == pytest.approx(without.approval)
    assert silenced.positive_share == pytest.approx(2 / 3)
