"""BP on shared graphs, and the radius of its Jacobian, against the_paper.py."""

import numpy as np
import pytest
from planting import planted

import the_paper
from repsys.compiled.lanes import WIDTH
from repsys.inference.padded.jacobian import spectral_radii
from repsys.inference.padded.shared_graph import share_graphs, shared_graph_bp
from repsys.inference.padded.slots import lay_out
from repsys.model.assumptions import couplings
from repsys.model.instance import rate
from repsys.model.randomness import spawn

GRAPHS = [("random", 3), ("random", 2.7), ("random", 7.7), ("open-lattice", 4)]


class Solved:
    """WIDTH instances after the kernel's BP. `networks` and `h` are as in the_paper.py."""

    def __init__(self, p, q, n, degree=3, topology="random", lanes=WIDTH, p_hat=None, **stop):
        model, graphs = planted(p, q, n, degree, topology), WIDTH // lanes
        pairs = model.topology.sample(n, float(degree), spawn(np.uint64(0), 0, graphs))
        batch = rate(model, pairs.repeat(lanes, axis=0), spawn(np.uint64(1), 0, WIDTH))
        self.slots = lay_out(batch)
        self.assumed = couplings(p_hat or p, q, self.slots.width)
        self.beta, self.B = self.assumed.beta, self.assumed.field / self.assumed.beta
        self.shared = share_graphs(self.slots, lanes)
        stop = {"max_sweeps": 100, "tolerance": 1e-7} | stop
        self.messages = shared_graph_bp(self.shared, self.assumed, **stop)
        cavity = self.messages.cavity.reshape(graphs, -1, lanes).transpose(0, 2, 1)
        self.networks = [
            the_paper.network(n, *instance)
            for instance in zip(batch.pairs, batch.ratings, strict=True)
        ]
        self.h = []
        for G, x, reverse in zip(
            self.networks, cavity.reshape(WIDTH, -1), self.slots.reverse, strict=True
        ):
            slot_of = {(slot % n, int(back) % n): slot for slot, back in enumerate(reverse.flat)}
            by_arc = [slot_of[arc] for arc in zip(G.i.tolist(), G.j.tolist(), strict=True)]
            self.h.append(np.log(x[by_arc]) / (2 * self.beta))

    def radii(self):
        return spectral_radii(self.shared, self.messages.cavity, self.assumed).ravel()


@pytest.mark.parametrize(("topology", "degree"), GRAPHS)
@pytest.mark.parametrize(
    ("p", "q", "stop"),
    [(0.85, 0.6, {"max_sweeps": 40}), (0.2, 0.3, {"tolerance": 0.01}), (0.8, 0.5, {})],
)
def test_each_lane_is_appendix_a_and_stops_on_its_own(topology, degree, p, q, stop):
    ours = Solved(p, q, 16, degree, topology, **stop)
    limits = stop.get("max_sweeps", 100), stop.get("tolerance", 1e-7)
    for run, G in enumerate(ours.networks):
        h, sweeps, converged = the_paper.belief_propagation(G, ours.beta, ours.B, *limits)
        assert ours.messages.iterations.flat[run] == sweeps
        assert ours.messages.converged.flat[run] == converged
        assert ours.h[run] == pytest.approx(h, abs=1e-8)


@pytest.mark.parametrize(
    ("p", "degree", "lanes"),
    [(0.7, 3, WIDTH), (0.85, 3, WIDTH), (0.95, 3, WIDTH), (0.7, 3.7, WIDTH), (0.8, 2.5, 1)],
)
def test_the_radius_is_the_largest_eigenvalue(p, degree, lanes):
    ours = Solved(p, 0.6, 60, degree, lanes=lanes)
    dense = [
        the_paper.spectral_radius(G, h, ours.beta)
        for G, h in zip(ours.networks, ours.h, strict=True)
    ]
    assert ours.radii() == pytest.approx(dense, rel=0.01)
    assert ours.radii().mean() == pytest.approx(np.mean(dense), rel=0.003)


@pytest.mark.parametrize(("p", "p_hat", "degree"), [(0.9, 1, 3), (0.97, 1, 3), (0.9, 0.999, 8)])
def test_slopes_beyond_float32_keep_their_growth(p, p_hat, degree):
    """LAPACK cannot resolve so wide a range of entries, but powers of the matrix can."""
    ours = Solved(p, 0.6, 20, degree, p_hat=p_hat)
    for run, radius in enumerate(ours.radii()):
        matrix, logs = the_paper.jacobian(ours.networks[run], ours.h[run], ours.beta), []
        vector = np.random.default_rng(run).normal(size=len(matrix))
        for _ in range(400):
            vector = matrix @ vector
            logs.append(np.log(np.abs(vector).sum()))
            vector /= np.abs(vector).sum()
        expected = np.polyfit(range(200), np.cumsum(logs[200:]), 1)[0]
        assert np.log(max(radius, 1e-15)) == pytest.approx(
            max(expected, np.log(1e-15)), rel=0.03, abs=0.01
        )


def test_a_perturbation_leaves_a_forest():
    assert not Solved(0.8, 0.6, 20, degree=1).radii().any()
