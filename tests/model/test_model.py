import itertools
from collections import Counter

import numpy as np
import pytest
from planting import plant, planted
from scipy import stats

from repsys.model.instance import plant_batches
from repsys.model.randomness import spawn
from repsys.model.records import Run
from repsys.model.topologies.lattice import square_lattice
from repsys.model.topologies.random_graph import random_graphs


def graphs(n, degree, count):
    return random_graphs(n, degree, spawn(np.uint64(0), 0, count)).astype(int)


def adjacency(pairs, n):
    matrix = np.zeros((n, n))
    np.add.at(matrix, tuple(pairs.T), 1)
    return matrix + matrix.T


def test_the_generator_is_splitmix64():
    assert spawn(np.uint64(0), 0, 2).tolist() == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


@pytest.mark.parametrize(
    ("n", "degree"),
    [
        (100, 3),
        (100, 2.7),
        (100, 7.7),
        (101, 3.3),
        (2, 1),
        (4, 3),
        (30, 14.5),
        (30, 27.4),
        (300, 60),
    ],
)
def test_graphs_are_simple_with_the_right_degrees(n, degree):
    for pairs in graphs(n, degree, 10):
        matrix = adjacency(pairs, n)
        assert matrix.max() == 1
        assert matrix.trace() == 0
        assert set(matrix.sum(axis=0)) <= {np.floor(degree), np.ceil(degree)}
        assert abs(matrix.sum() - n * degree) <= 1


@pytest.mark.parametrize("degree", [3, 7.7])
def test_short_cycles_are_as_common_as_in_the_uniform_ensemble(degree):
    """There the mean number of k-cycles tends to ν^k / 2k, with ν = ⟨d(d − 1)⟩/⟨d⟩."""
    from scipy.sparse import csr_array

    n, counts = 1000, []
    for pairs in graphs(n, degree, 500):
        half = csr_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(n, n))
        matrix = half + half.T
        square, d = matrix @ matrix, matrix.sum(axis=0)
        squares = ((square * square).sum() - 2 * (d * d).sum() + d.sum()) / 8
        counts.append([(square * matrix).sum() / 6, squares])
    nu = (d * (d - 1)).sum() / d.sum()
    gap = np.mean(counts, axis=0) - [nu**3 / 6, nu**4 / 8]
    assert (np.abs(gap) < 4 * stats.sem(counts)).all()


def test_triangles_at_the_paper_s_size_match_rejection_sampling():
    rng, uniform = np.random.default_rng(0), []
    while len(uniform) < 2000:
        pairs = np.sort(rng.permutation(np.arange(300) // 3).reshape(-1, 2))
        if (pairs[:, 0] < pairs[:, 1]).all() and len(set(pairs @ [100, 1])) == 150:
            uniform.append(pairs)

    def triangles(pairs):
        matrix = adjacency(pairs, 100)
        return (matrix @ matrix * matrix).sum() / 6

    ours, theirs = (
        [triangles(pairs) for pairs in some] for some in (graphs(100, 3, 2000), uniform)
    )
    assert abs(stats.ttest_ind(ours, theirs).statistic) < 4


@pytest.mark.parametrize(("periodic", "degrees"), [(True, {4: 25}), (False, {2: 4, 3: 12, 4: 9})])
def test_lattices_join_nearest_neighbours(periodic, degrees):
    matrix = adjacency(square_lattice(5, periodic).astype(int), 25)
    assert Counter(matrix.sum(axis=0)) == degrees
    for i, j in itertools.product(range(25), repeat=2):
        steps = np.abs(np.subtract(divmod(i, 5), divmod(j, 5)))
        distance = (np.minimum(steps, 5 - steps) if periodic else steps).sum()
        assert matrix[i, j] == (distance == 1)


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
