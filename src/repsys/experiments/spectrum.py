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

_LARGEST_SHARED = 30_000  # messages: a shared graph with more would outgrow the caches


def spectrum(planted: Planted, assumed: Assumed, run: Run) -> Results:
    """Instances that share a graph are not independent, so each graph is one sample."""
    n, degree = planted.n, planted.degree
    graphs, lanes = sample_size(n, degree, run.runs)
    graph_seed, rating_seed = spawn(np.uint64(run.seed), 0, 2)
    size = batch_size(n * degree * lanes)
    measured = []
    for first in range(0, graphs, size):
        count = min(size, graphs - first)
        pairs = planted.topology.sample(n, degree, spawn(graph_seed, first, count))
        seeds = spawn(rating_seed, first * lanes, count * lanes)
        shared = share_graphs(lay_out(rate(planted, pairs.repeat(lanes, axis=0), seeds)), lanes)
        posterior = couplings(*assumed, shared.width)
        cavity, iterations, converged = shared_graph_bp(
            shared, posterior, run.max_sweeps, run.tolerance
        )
        radii = spectral_radii(shared, cavity, posterior)
        measured.append(np.reshape([radii, iterations, converged], (3, count, lanes)).mean(axis=2))
        report(first + count, graphs)
    radii, iterations, converged = np.concatenate(measured, axis=1)
    return {
        **mean_and_error("radius", radii),
        **mean_and_error("iterations", iterations),
        **mean_and_error("converged", converged),
    }


def sample_size(n: int, degree: float, runs: int) -> tuple[int, int]:
    """The graphs, and the instances on each, that are as precise as `runs` independent instances.

    The graph causes up to 3% of R's variance, which a fifth more instances make up for. On small
    or barely branching graphs it causes more, so those are not shared.
    """
    if n < 50 or degree < 3 or n * degree > _LARGEST_SHARED:
        return runs, 1
    return min(runs, 12 + runs * 6 // (5 * WIDTH)), WIDTH
