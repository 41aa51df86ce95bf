"""The padded kernel against the_paper.py, and against enumeration on trees."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import exact_odds
from planting import plant

import the_paper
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


def assert_same_as_the_paper(instance, p, q, max_sweeps, rounding):
    slots = slots_of(*instance)
    ours = padded_bp(slots, couplings(p, q, slots.width), max_sweeps, 1e-7)
    G = the_paper.network(len(instance.reputations), instance.pairs, instance.ratings)
    beta, B = the_paper.beta_and_B(p, q)
    h, sweeps, converged = the_paper.belief_propagation(G, beta, B, max_sweeps)
    assert (ours.iterations[0], ours.converged[0]) == (sweeps, converged)
    fields = np.log(ours.odds[0]) / (2 * beta)
    assert np.abs(fields - the_paper.effective_fields(G, h, beta, B)).max() < rounding


@pytest.mark.parametrize(("topology", "degree"), GRAPHS)
@pytest.mark.parametrize(("p", "q"), [(0.6, 0.7), (0.85, 0.6), (0.97, 0.8), (0.2, 0.3), (0.8, 0.5)])
def test_bp_is_appendix_a(topology, degree, p, q):
    instance = plant(p=p, q=q, n=36, degree=degree, topology=topology, seed=0)
    assert_same_as_the_paper(instance, p, q, max_sweeps=100, rounding=1e-8)


@pytest.mark.parametrize("n", range(4, 19))
def test_a_last_vector_that_is_not_full_spoils_no_message(n):
    for degree in (2.5, 3.5, 6.5, 12.5):
        instance = plant(p=0.7, q=0.6, n=n, degree=min(degree, n - 1), seed=0)
        assert_same_as_the_paper(instance, 0.7, 0.6, max_sweeps=4, rounding=1e-10)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(st.integers(2, 11), st.floats(0.01, 0.99), st.floats(0.01, 0.99), st.integers(0, 10**6))
def test_bp_is_exact_on_trees(n, p, q, seed):
    rng = np.random.default_rng(seed)
    pairs = np.array([(rng.integers(child), child) for child in range(1, n)])
    ratings = rng.choice([-1, 1], n - 1).astype(np.int8)
    slots = slots_of(pairs, ratings, np.ones(n, np.int8))
    beliefs = padded_bp(slots, couplings(p, q, slots.width), 100, 1e-12)
    assert beliefs.converged[0]
    assert beliefs.odds[0] == pytest.approx(exact_odds(pairs, ratings, n, p, q), rel=1e-7)


@pytest.mark.parametrize("degree", [3, 3.5])
def test_a_graph_large_enough_for_staging_gets_the_same_beliefs(degree):
    instance = plant(p=0.8, q=0.6, n=LARGE // 3 + 2, degree=degree, seed=0)
    assert_same_as_the_paper(instance, 0.8, 0.6, max_sweeps=3, rounding=1e-12)
