"""Section 5: the mean spectral radius of the BP Jacobian on planted instances."""

import numpy as np

from repsys.inference.parallel.bp import propagate
from repsys.inference.parallel.jacobian import spectral_radii
from repsys.inference.parallel.slots import lay_out
from repsys.model.assumptions import couplings
from repsys.model.instance import plant_batches
from repsys.model.records import Assumed, Planted, Run
from repsys.statistics import Results, mean_and_error


def spectrum(planted: Planted, assumed: Assumed, run: Run) -> Results:
    measured = []
    for batch in plant_batches(planted, run):
        slots = lay_out(batch)
        posterior = couplings(*assumed, slots.width)
        beliefs = propagate(slots, posterior, run.max_sweeps, run.tolerance)
        radii = spectral_radii(slots, beliefs.cavity, posterior)
        measured.append([radii, beliefs.iterations, beliefs.converged])
    radii, iterations, converged = np.concatenate(measured, axis=1)
    return {
        **mean_and_error("radius", radii),
        **mean_and_error("iterations", iterations),
        **mean_and_error("converged", converged),
    }
