import itertools

import numpy as np
import pytest
from planting import plant, planted

from repsys.model.instance import plant_batches
from repsys.model.randomness import happens, uniform
from repsys.model.records import Run


@pytest.mark.parametrize(
    ("attack", "model", "tossed"), [(0, "nodes", 0), (0.4, "nodes", 0.36), (0.4, "edges", 0.4)]
)
def test_ratings_follow_the_model(attack, model, tossed):
    pairs, ratings, r, *_ = plant(
        p=0.9, q=0.7, n=200_000, attack=attack, attack_model=model, seed=0
    )
    right = ratings * r[pairs[:, 0]] * r[pairs[:, 1]] > 0
    assert (r > 0).mean() == pytest.approx(0.7, abs=0.004)
    assert right.mean() == pytest.approx(0.9 * (1 - tossed) + tossed / 2, abs=0.004)


def test_an_attack_on_nodes_keeps_to_their_edges():
    """At degree 40 and p = 1 only a noisy node has wrong ratings on a fifth of its edges."""
    pairs, ratings, r, *_ = plant(p=1, q=0.7, n=400, degree=40, attack=0.05, seed=0)
    wrong = pairs[ratings * r[pairs[:, 0]] * r[pairs[:, 1]] < 0]
    noisy = np.bincount(wrong.ravel(), minlength=400) >= 8
    assert noisy.sum() == 10
    assert noisy[wrong].any(axis=1).all()


def test_more_runs_extend_the_same_sample():
    def ratings(runs):
        batches = plant_batches(planted(0.8, 0.6, 100), Run(runs, 0))
        return np.concatenate([batch.ratings for batch in batches])

    many = ratings(1500)
    assert (ratings(700) == many[:700]).all()
    assert len(np.unique(many, axis=0)) == 1500


@pytest.mark.parametrize(
    ("adversary", "praise"),
    {
        "liar": (0.1, 0.9),
        "random": (0.5, 0.5),
        "mimic": (0.9, 0.1),
        "stuffing": (1, 1),
        "badmouthing": (0, 0),
        "collusion": (0.9, 1),
    }.items(),
)
def test_an_adversary_s_two_ratings_are_independent_draws_from_its_table(adversary, praise):
    pairs, ratings, r, replies, *_ = plant(p=0.9, q=0.5, n=100_000, adversary=adversary, seed=0)
    table, bad = np.array([(0.9, 0.1), praise]), r[pairs] < 0
    for first, second in itertools.product((0, 1), repeat=2):
        these = (bad == (first, second)).all(axis=1)
        forth, back = ratings[these] > 0, replies[these] > 0
        expected = table[first, second], table[second, first]
        assert (forth.mean(), back.mean()) == pytest.approx(expected, abs=0.01)
        assert (forth & back).mean() == pytest.approx(np.prod(expected), abs=0.01)


def test_the_unreliable_can_be_the_best_connected():
    anybody, hubs = (
        plant(p=0.9, q=0.7, n=1000, topology="power-law", unreliable_hubs=flag, seed=0)
        for flag in (False, True)
    )
    degrees = np.bincount(hubs.pairs.ravel(), minlength=1000)
    assert degrees[hubs.reputations < 0].min() >= degrees[hubs.reputations > 0].max()
    assert hubs.reputations.sum() == anybody.reputations.sum()


def test_among_equal_degrees_the_unreliable_fall_at_random():
    r = plant(p=0.9, q=0.5, n=2500, topology="lattice", unreliable_hubs=True, seed=0).reputations
    assert abs(np.mean(r[1:] * r[:-1])) < 0.08


def test_an_event_happens_just_when_its_uniform_number_is_below_its_chance():
    seed = np.uint64(0)
    for counter in range(50):
        number = uniform(seed, counter)
        for chance in (0.0, np.nextafter(number, 0), number, np.nextafter(number, 1), 1.0):
            assert happens(seed, counter, chance) == (number < chance)
