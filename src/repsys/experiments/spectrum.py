"""Section 5: the mean spectral radius of the BP Jacobian on planted instances."""

import numpy as np

from repsys.compiled.lanes import WIDTH
from repsys.inference.padded.jacobian import spectral_radii
from repsys.inference.padded.shared_graph import share_graphs, shared_graph_bp
from repsys.inference.padded.slots import lay_out
from repsys.model.assumptions import couplings
from repsys.model.instance import batch_size, rate
from repsys.model.randomness import spawn
from repsys.model.records import Assumed, Planted, Run
from repsys.support.progress import report
from repsys.support.statistics import Results, mean_and_error

_LARGEST_SHARED = 30_000  # With more messages, a shared graph would outgrow the CPU's caches.


def spectrum(planted: Planted, assumed: Assumed, run: Run) -> Results:
    """Run BP on planted instances, and average the spectral radius R after the last sweep.

    For speed, several instances share a graph and are computed at once. They are not independent,
    so their mean counts as one sample in the standard errors.
    """
    n, degree = planted.n, planted.degree
    graphs, per_graph = sample_size(n, degree, run.runs)
    graph_seed, rating_seed = spawn(np.uint64(run.seed), 0, 2)
    size = batch_size(n * degree * per_graph)
    measured = []
    for first in range(0, graphs, size):
        count = min(size, graphs - first)
        pairs = planted.topology.sample(n, degree, spawn(graph_seed, first, count))
        seeds = spawn(rating_seed, first * per_graph, count * per_graph)
        batch = rate(planted, pairs.repeat(per_graph, axis=0), seeds)
        shared = share_graphs(lay_out(batch), per_graph)
        posterior = couplings(*assumed, shared.width)
        cavity, iterations, converged = shared_graph_bp(
            shared, posterior, run.max_sweeps, run.tolerance
        )
        radii = spectral_radii(shared, cavity, posterior)
        by_graph = np.reshape([radii, iterations, converged], (3, count, per_graph))
        measured.append(by_graph.mean(axis=2))
        report(first + count, graphs)
    radii, iterations, converged = np.concatenate(measured, axis=1)
    return {
        **mean_and_error("radius", radii),
        **mean_and_error("iterations", iterations),
        **mean_and_error("converged", converged),
    }


def sample_size(n: int, degree: float, runs: int) -> tuple[int, int]:
    """How many graphs, and instances on each, are as precise as `runs` independent instances.

    The choice of graph causes up to 3% of R's variance, and a fifth more instances make up for
    sharing it. On small or barely branching graphs it causes more, so those are not shared.
    """
    if n < 50 or degree < 3 or n * degree > _LARGEST_SHARED:
        return runs, 1
    return min(runs, 12 + runs * 6 // (5 * WIDTH)), WIDTH
