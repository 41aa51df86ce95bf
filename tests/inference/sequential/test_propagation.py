"""Sequential BP against enumeration, closed forms, the_paper.py and a naive general version."""

import itertools
import math

import numpy as np
import pytest
from scipy.special import logsumexp

import the_paper
from repsys.inference.sequential.directed import DirectedModel
from repsys.inference.sequential.em import fit
from repsys.inference.sequential.likelihoods import PaperModel
from repsys.inference.sequential.network import connect
from repsys.inference.sequential.propagation import Beliefs

MODELS = [PaperModel(0.83, 0.65), DirectedModel(np.array([[0.95, 0.2], [0.55, 0.8]]), 0.7)]


def random_arcs(pairs, rng):
    """{(rater, ratee): sign}, with lone, agreeing and disagreeing pairs."""
    arcs = {}
    for i, j in pairs:
        for arc in [[(i, j)], [(j, i)], [(i, j), (j, i)]][rng.integers(3)]:
            arcs[arc] = int(rng.choice([1, 1, -1]))
    return arcs


def random_tree(n, rng):
    names = rng.permutation(n)
    return random_arcs([(names[i], names[rng.integers(i)]) for i in range(1, n)], rng)


def network_of(n, arcs):
    return connect(n, *np.array(list(arcs)).T, list(arcs.values()))


def run(network, model, **options):
    return fit(network, model, learn_ratings=False, learn_q=False, **options)


def pair_likelihood(model, arcs, i, j, r_i, r_j):
    """Straight from the equations in the manual."""
    if isinstance(model, PaperModel):
        coupling = math.log(model.p / (1 - model.p)) / 2
        coupling *= (arcs.get((i, j), 0) + arcs.get((j, i), 0)) / 2
        return math.exp(coupling * r_i * r_j) / (2 * math.cosh(coupling)) if coupling else 1
    likelihood = 1
    for arc, (rater, ratee) in [((i, j), (r_i, r_j)), ((j, i), (r_j, r_i))]:
        positive = model.table[int(rater < 0), int(ratee < 0)]
        likelihood *= {1: positive, -1: 1 - positive, 0: 1}[arcs.get(arc, 0)]
    return likelihood


def enumerate_posterior(n, arcs, model):
    """Exact log odds and −ln P(ratings)."""
    states = np.array(list(itertools.product([1, -1], repeat=n)))
    weights = np.log(np.where(states > 0, model.q, 1 - model.q)).sum(axis=1)
    for i, j in {tuple(sorted(arc)) for arc in arcs}:
        weights += np.log([pair_likelihood(model, arcs, i, j, r[i], r[j]) for r in states])
    odds = [logsumexp(weights[r > 0]) - logsumexp(weights[r < 0]) for r in states.T]
    return np.array(odds), -logsumexp(weights)


def naive_bp(n, arcs, model, sweeps):
    """Parallel sweeps on dictionaries of probabilities, for models that the paper does not have."""
    near = [{j for arc in arcs if i in arc for j in arc} - {i} for i in range(n)]
    cavity = {(i, j): {1: 0.5, -1: 0.5} for i in range(n) for j in near[i]}

    def belief(i, without):
        weight = {1: model.q, -1: 1 - model.q}
        for k, r in itertools.product(near[i] - {without}, weight):
            weight[r] *= sum(
                pair_likelihood(model, arcs, i, k, r, s) * cavity[k, i][s] for s in (1, -1)
            )
        return {r: w / sum(weight.values()) for r, w in weight.items()}

    for _ in range(sweeps):
        cavity = {(i, j): belief(i, j) for i, j in cavity}
    return [math.log(belief(i, None)[1] / belief(i, None)[-1]) for i in range(n)]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(5))
def test_exact_on_trees(model, seed):
    arcs = random_tree(9, np.random.default_rng(seed))
    result = run(network_of(10, arcs), model, tolerance=1e-13)  # entity 9 is isolated
    log_odds, free_energy = enumerate_posterior(10, arcs, model)
    assert result.converged
    assert result.log_odds == pytest.approx(log_odds, abs=1e-11)
    assert result.free_energy == pytest.approx(free_energy, abs=1e-11)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("damping", [0, 0.6])
def test_same_fixed_point_as_naive_bp_on_loops(model, damping):
    ring = [(i, (i + 1) % 12) for i in range(12)]
    arcs = random_arcs([*ring, (0, 5), (2, 8), (3, 10)], np.random.default_rng(1))
    result = run(network_of(12, arcs), model, damping=damping, tolerance=1e-12)
    assert result.log_odds == pytest.approx(naive_bp(12, arcs, model, 80), abs=1e-9)


def test_same_fixed_point_as_the_paper():
    _, G = the_paper.plant(0.8, 0.7, 100, 3, np.random.default_rng(0))
    beta, B = the_paper.beta_and_B(0.8, 0.7)
    h, _, _ = the_paper.belief_propagation(G, beta, B, t_max=1000, epsilon=1e-12)
    result = run(connect(G.n, G.i, G.j, G.J), PaperModel(0.8, 0.7), tolerance=1e-12)
    expected = 2 * beta * the_paper.effective_fields(G, h, beta, B)
    assert result.log_odds == pytest.approx(expected, abs=1e-9)


def test_damping_keeps_that_share_of_the_old_field():
    beliefs = Beliefs(network_of(2, {(0, 1): 1}))
    beliefs.sweep(PaperModel(0.9, 0.8), damping=0.75)
    assert np.log(beliefs.messages) == pytest.approx(0.25 * math.log(4))


@pytest.mark.parametrize(("back", "strength"), [(1, 1), (0, 0.5), (-1, 0)])
def test_a_lone_rating_has_half_the_coupling(back, strength):
    beta, field = math.log(9) / 2, math.log(7 / 3) / 2
    result = run(network_of(2, {(0, 1): 1, (1, 0): back}), PaperModel(0.9, 0.7))
    expected = field + math.atanh(math.tanh(beta * strength) * math.tanh(field))
    assert result.log_odds == pytest.approx([2 * expected] * 2)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("negative", [0, 45_000, 100_000])
def test_hub_with_100_000_ratings(model, negative):
    n = 100_000
    signs = np.where(np.arange(n) < negative, -1, 1)
    result = run(connect(n + 1, np.arange(1, n + 1), np.zeros(n, int), signs), model)
    prior = {1: model.q, -1: 1 - model.q}

    def log_weight(hub):
        return math.log(prior[hub]) + sum(
            count
            * math.log(
                sum(prior[r] * pair_likelihood(model, {(1, 0): sign}, 0, 1, hub, r) for r in prior)
            )
            for sign, count in [(-1, negative), (1, n - negative)]
        )

    assert result.converged
    assert np.isfinite(result.log_odds).all()
    assert result.log_odds[0] == pytest.approx(log_weight(1) - log_weight(-1), rel=1e-9)
    assert result.free_energy == pytest.approx(-np.logaddexp(log_weight(1), log_weight(-1)))


@pytest.mark.parametrize(("p", "q"), list(itertools.product([0.5, 1], [0, 0.5, 0.6, 1])))
def test_finite_at_the_corners_despite_contradictions(p, q):
    arcs = random_arcs(itertools.combinations(range(7), 2), np.random.default_rng(0))
    result = run(network_of(7, arcs), PaperModel(p, q), max_sweeps=50)
    assert np.isfinite([*result.log_odds, result.free_energy]).all()
    assert (q == 0.5) == (not result.log_odds.any())


@pytest.mark.parametrize("model", MODELS)
def test_em_climbs_to_a_maximum_of_the_exact_likelihood(model):
    """On a forest, where BP gives the likelihood exactly, with lone and disagreeing pairs."""
    rng = np.random.default_rng(0)
    n, truth = 3000, np.array([[0.9, 0.15], [0.3, 0.8]])
    bad = (rng.random(n) > 0.75).astype(int)
    arcs = {
        (i, j): 1 if rng.random() < truth[bad[i], bad[j]] else -1 for i, j in random_tree(n, rng)
    }
    network = network_of(n, arcs)
    best = fit(network, model, learn_ratings=True, learn_q=True, max_sweeps=5000, tolerance=1e-9)
    assert best.converged
    found = best.model
    if isinstance(found, PaperModel):
        point, build = [found.p, found.q], lambda x: PaperModel(*x)
    else:
        point, build = (
            [*found.table.flat, found.q],
            lambda x: DirectedModel(x[:4].reshape(2, 2), x[4]),
        )
    for step in 1e-3 * np.vstack([np.eye(len(point)), -np.eye(len(point))]):
        assert run(network, build(point + step)).free_energy > best.free_energy
