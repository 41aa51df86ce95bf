import itertools
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from repsys.inference.general.elimination import eliminate
from repsys.inference.general.graph import Ratings, graph_of
from repsys.model.graphs import one_by_one, uniforms
from repsys.model.randomness import spawn
from repsys.model.topologies import TOPOLOGIES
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


@pytest.mark.parametrize("degree", [3, pytest.param(7.7, marks=pytest.mark.slow)])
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


@pytest.mark.slow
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


def sample(topology, n, degree, count):
    batch = TOPOLOGIES[topology].sample(n, float(degree), spawn(np.uint64(0), 0, count)).astype(int)
    return [pairs[pairs.any(axis=1)] for pairs in batch]


@pytest.mark.parametrize("topology", ["erdos-renyi", "power-law", "geometric", "small-world"])
@pytest.mark.parametrize(("n", "degree"), [(100, 2), (400, 8)])
def test_every_ensemble_is_simple_with_the_right_mean_degree(topology, n, degree):
    matrices = np.array([adjacency(pairs, n) for pairs in sample(topology, n, degree, 10**4 // n)])
    assert matrices.max() == 1
    assert not matrices.diagonal(axis1=1, axis2=2).any()
    assert matrices.sum(axis=1).mean() == pytest.approx(degree, rel=0.03)


def test_erdos_renyi_picks_every_set_of_edges_alike():
    counts = Counter(frozenset(pairs @ [4, 1]) for pairs in sample("erdos-renyi", 4, 1.5, 2000))
    assert (len(counts), set(map(len, counts))) == (20, {3})
    assert stats.chisquare(list(counts.values())).pvalue > 1e-3
    assert len(sample("erdos-renyi", 30, 29, 1)[0]) == 30 * 29 / 2


@pytest.mark.parametrize("topology", ["random", "erdos-renyi"])
@pytest.mark.parametrize("degree", [1, 3.7, 100])
def test_the_stated_degree_distribution_is_that_of_the_graphs(topology, degree):
    n, stated = 10_000, TOPOLOGIES[topology].degree_distribution(degree)
    census = Counter(np.bincount(sample(topology, n, degree, 1)[0].ravel(), minlength=n).tolist())
    assert sum(k * chance for k, chance in stated.items()) == pytest.approx(degree)
    assert {k: census[k] / n for k in stated} == pytest.approx(stated, abs=0.015)


def test_power_law_degrees_have_their_tail_and_cutoff():
    degrees = np.bincount(sample("power-law", 250_000, 3, 1)[0].ravel())
    tail = (9.5**-1.5 - 500**-1.5) / (39.5**-1.5 - 500**-1.5)
    assert (degrees >= 10).sum() / (degrees >= 40).sum() == pytest.approx(tail, rel=0.1)
    assert 400 < degrees.max() <= 500


def test_geometric_graphs_join_the_points_within_range_on_the_torus():
    points = uniforms(spawn(np.uint64(0), 0, 1)[0], 200).reshape(100, 2)
    points[:, 0].sort()
    gaps = abs(points[:, None] - points)
    near = np.pi * (np.minimum(gaps, 1 - gaps) ** 2).sum(axis=2) <= 6 / 99
    assert (adjacency(sample("geometric", 100, 6, 1)[0], 100) + np.eye(100) == near).all()


def test_a_tenth_of_a_small_world_s_edges_leave_the_ring():
    gaps = np.diff(sample("small-world", 20_000, 6, 1)[0]).ravel()
    steps = np.minimum(np.minimum(gaps, 20_000 - gaps), 4)
    assert np.bincount(steps) / steps.size == pytest.approx([0, 0.3, 0.3, 0.3, 0.1], abs=0.005)


@pytest.mark.parametrize(
    ("topology", "n", "degree"),
    [
        ("random", 80, 3),
        ("erdos-renyi", 100, 3),
        ("power-law", 100, 3),
        ("geometric", 100, 7),
        ("geometric", 2000, 5),
        ("small-world", 150, 4),
        ("lattice", 49, 4),
        ("open-lattice", 144, 4),
    ],
)
def test_the_stated_widths_are_typical(topology, n, degree):
    pairs = TOPOLOGIES[topology].sample(n, float(degree), spawn(np.uint64(0), 0, 10))
    ratings = Ratings(n, pairs, *[np.ones(pairs.shape[:2], np.int8)] * 2)
    widths = [eliminate(graph_of(ratings, run), 40).width for run in range(10)]
    assert np.mean(widths) == pytest.approx(TOPOLOGIES[topology].width(n, degree), abs=2.5)


def test_a_sampler_that_names_a_missing_node_is_stopped():
    with pytest.raises(IndexError, match="outside"):
        one_by_one(lambda n, degree, seed: [(0, n)])(5, 1.0, np.zeros(1, np.uint64))
