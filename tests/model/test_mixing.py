"""Sybil links and gangs are planted as defined, and give nothing else away."""

import numpy as np
import pytest
from planting import planted

from repsys.model.graphs import degrees_of
from repsys.model.instance import plant_batches
from repsys.model.records import Run

TOPOLOGIES = pytest.mark.parametrize("topology", ["random", "erdos-renyi", "power-law"])


def batch_of(runs=20, n=400, q=0.7, **model):
    return next(plant_batches(planted(0.9, q, n, **model), Run(runs, 0)))


def edges_of(batch):
    for pairs, r in zip(batch.pairs.astype(int), batch.reputations, strict=True):
        yield pairs[pairs[:, 0] != pairs[:, 1]], r


@TOPOLOGIES
@pytest.mark.parametrize("hubs", [False, True])
def test_degrees_stay_and_the_attack_edges_are_as_many_as_defined(topology, hubs):
    plain, mixed = (batch_of(topology=topology, unreliable_hubs=hubs, mixing=m) for m in (1, 0.3))
    degrees = degrees_of(plain.pairs, 400)
    assert (degrees_of(mixed.pairs, 400) == degrees).all()
    assert (mixed.reputations == plain.reputations).all()
    misses = []
    for (pairs, r), degree in zip(edges_of(mixed), degrees, strict=True):
        good, bad = degree[r > 0].sum(), degree[r < 0].sum()
        misses.append((r[pairs].prod(axis=1) < 0).sum() - 0.3 * good * bad / (good + bad))
    assert np.abs(misses).max() < 2
    assert abs(np.mean(misses)) < 4 / len(misses) ** 0.5


@pytest.mark.parametrize(
    ("n", "degree", "q"), [(400, 3, 0.7), (20, 15, 0.7), (6, 3, 0.9), (10, 3, 1), (2, 1, 0.5)]
)
def test_graphs_are_simple_even_where_a_side_is_too_small_for_its_stubs(n, degree, q):
    batch = batch_of(n=n, degree=degree, q=q, mixing=0.1)
    for (pairs, _), ratings in zip(edges_of(batch), batch.ratings, strict=True):
        assert len({frozenset(pair) for pair in pairs.tolist()}) == len(pairs)
        assert ratings[: len(pairs)].all()  # The padding comes last.


@TOPOLOGIES
def test_neither_numbers_nor_the_order_or_direction_of_edges_reveal_reputations(topology):
    def signs(pairs, r):
        """Correlations that would each differ from zero if something leaked."""
        place, ends = np.linspace(-1, 1, len(pairs)), r[pairs].astype(float)
        leaks = [place * ends.sum(axis=1), place * ends.prod(axis=1), ends[:, 0] - ends[:, 1]]
        return [*map(np.mean, leaks), np.mean(np.linspace(-1, 1, r.size) * r)]

    found = np.array([signs(*it) for it in edges_of(batch_of(80, topology=topology, mixing=0.3))])
    assert (abs(found.mean(axis=0)) < 4 * found.std(axis=0) / len(found) ** 0.5).all()


def test_a_gang_has_two_equal_types_that_rate_by_their_table():
    batch = batch_of(1, 20_000, degree=10, adversary="gang")
    ((pairs, r),) = edges_of(batch)
    raters, ratees = np.concatenate([pairs, pairs[:, ::-1]]).T
    is_positive = np.concatenate([batch.ratings[0], batch.replies[0]]) > 0
    classes = (r < 0).astype(int)
    classes[raters[(r[raters] < 0) & (r[ratees] > 0) & is_positive]] = 2
    assert np.bincount(classes) / r.size == pytest.approx([0.7, 0.15, 0.15], abs=0.01)
    kinds = 3 * classes[raters] + classes[ratees]
    expected = [0.9, 0.1, 0.1, 0, 0, 1, 1, 0, 1]
    assert np.bincount(kinds, is_positive) / np.bincount(kinds) == pytest.approx(expected, abs=0.01)
