import naive
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from planting import plant

from repsys.inference.padded.bp import padded_bp
from repsys.inference.padded.slots import lay_out
from repsys.inference.padded.staging import LARGE
from repsys.model.assumptions import couplings
from repsys.model.instance import Instance

GRAPHS = [
    ("random", 3),
    ("random", 2.7),
    ("random", 1.5),
    ("random", 7.7),
    ("random", 9),
    ("open-lattice", 4),
]


def slots_of(pairs, ratings, reputations, *_):
    return lay_out(Instance(pairs[None].astype(np.uint32), ratings[None], reputations[None]))


def both_versions(instance, p, q):
    n, slots = len(instance.reputations), slots_of(*instance)
    assumed = couplings(p, q, slots.width)
    problem = (
        naive.arcs_of(instance.pairs, instance.ratings),
        n,
        assumed.beta,
        assumed.field / assumed.beta,
    )
    return slots, assumed, padded_bp(slots, assumed, 100, 1e-7), problem


@pytest.mark.parametrize(("topology", "degree"), GRAPHS)
@pytest.mark.parametrize(("p", "q"), [(0.6, 0.7), (0.85, 0.6), (0.97, 0.8), (0.2, 0.3), (0.8, 0.5)])
def test_bp_is_appendix_a(topology, degree, p, q):
    instance = plant(p=p, q=q, n=36, degree=degree, topology=topology, seed=0)
    _, _, beliefs, (arcs, n, beta, B) = both_versions(instance, p, q)
    h, sweeps, converged = naive.belief_propagation(arcs, n, beta, B)
    assert (beliefs.iterations[0], beliefs.converged[0]) == (sweeps, converged)
    expected = naive.effective_fields(arcs, h, n, beta, B)
    assert np.log(beliefs.odds[0]) / (2 * beta) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("n", range(4, 19))
def test_a_last_vector_that_is_not_full_spoils_no_message(n):
    for degree in (2.5, 3.5, 6.5, 12.5):
        instance = plant(p=0.7, q=0.6, n=n, degree=min(degree, n - 1), seed=0)
        slots, assumed, _, (arcs, _, beta, B) = both_versions(instance, 0.7, 0.6)
        h, _, _ = naive.belief_propagation(arcs, n, beta, B, 4)
        fields = np.log(padded_bp(slots, assumed, 4, 1e-7).odds[0]) / (2 * beta)
        assert fields == pytest.approx(naive.effective_fields(arcs, h, n, beta, B), abs=1e-10)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(st.integers(2, 11), st.floats(0.01, 0.99), st.floats(0.01, 0.99), st.integers(0, 10**6))
def test_bp_is_exact_on_trees(n, p, q, seed):
    rng = np.random.default_rng(seed)
    pairs = np.array([(rng.integers(child), child) for child in range(1, n)])
    ratings = rng.choice([-1, 1], n - 1).astype(np.int8)
    slots = slots_of(pairs, ratings, np.ones(n, np.int8))
    beliefs = padded_bp(slots, couplings(p, q, slots.width), 100, 1e-12)
    assert beliefs.converged[0]
    assert beliefs.odds[0] == pytest.approx(naive.exact_odds(pairs, ratings, n, p, q), rel=1e-7)


@pytest.mark.parametrize("degree", [3, 3.5])
def test_a_graph_large_enough_for_staging_gets_the_same_beliefs(degree):
    n, p, q = LARGE // 3 + 2, 0.8, 0.6
    instance = plant(p=p, q=q, n=n, degree=degree, seed=0)
    beta, field = couplings(p, q, 4)
    heads, tails = instance.pairs.T, instance.pairs.T[::-1]
    h = np.zeros(heads.shape)  # h[d, e] leaves heads[d, e] along edge e
    for _ in range(4):
        u = naive.bias(instance.ratings, h, beta)
        fields = field / beta + np.bincount(tails.ravel(), u.ravel(), n)
        h = fields[heads] - u[::-1]
    odds = padded_bp(slots_of(*instance), couplings(p, q, 4), 3, 1e-7).odds[0]
    assert np.abs(np.log(odds) / (2 * beta) - fields).max() < 1e-12
