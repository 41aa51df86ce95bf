"""Section 5: the mean spectral radius of the BP Jacobian on planted instances."""

import numpy as np

from repsys.inference.parallel.bp import propagate
from repsys.inference.parallel.jacobian import spectral_radii
from repsys.inference.parallel.slots import lay_out
from repsys.model.assumptions import couplings
from repsys.model.instance import plant_batches
from repsys.statistics import Results, mean_and_error


def spectrum(
    *,
    p: float,
    q: float,
    p_hat: float,
    q_hat: float,
    n: int,
    degree: float,
    topology: str,
    attack: float,
    attack_model: str,
    runs: int,
    max_sweeps: int,
    tolerance: float,
    seed: int,
) -> Results:
    measured = []
    for batch in plant_batches(p, q, n, degree, topology, attack, attack_model, runs, seed):
        slots = lay_out(batch)
        assumed = couplings(p_hat, q_hat, slots.width)
        beliefs = propagate(slots, assumed, max_sweeps, tolerance)
        radii = spectral_radii(slots, beliefs.cavity, assumed)
        measured.append([radii, beliefs.iterations, beliefs.converged])
    radii, iterations, converged = np.concatenate(measured, axis=1)
    return {
        **mean_and_error("radius", radii),
        **mean_and_error("iterations", iterations),
        **mean_and_error("converged", converged),
    }
