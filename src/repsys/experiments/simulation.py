"""Section 3 and beyond: the errors of a method and of the majority rule on planted instances."""

import numpy as np

from repsys.experiments.scoring import aucs, errors
from repsys.inference.majority import majority_formula, majority_votes
from repsys.inference.method import Estimates, Infer
from repsys.model.graphs import degrees_of
from repsys.model.instance import Instance, plant_batches
from repsys.model.records import Assumed, Planted, Run
from repsys.support.arrays import Floats
from repsys.support.statistics import Results, mean_and_error


def simulate(planted: Planted, assumed: Assumed, run: Run, infer: Infer) -> Results:
    """Plant `run.runs` instances, and average how `infer` and the majority rule do on them."""
    measured, degree_counts = [], np.zeros(planted.n, int)  # the number of nodes of each degree
    for batch in plant_batches(planted, run):
        measured.append(_measure(batch, infer(batch, planted, assumed, run)))
        # The majority formula needs the shares of the degrees. If fixed, one graph gives them.
        if not (planted.topology.fixed_degrees and degree_counts.any()):
            graphs = batch.pairs[:1] if planted.topology.fixed_degrees else batch.pairs
            degree_counts += np.bincount(degrees_of(graphs, planted.n).ravel(), minlength=planted.n)
    error, iterations, converged, majority_error, auc, noisy_auc = np.concatenate(measured, axis=1)
    return {
        **mean_and_error("error", error),
        "error_sd": float(error.std()),
        **_mean_where_defined("iterations", iterations),
        **_mean_where_defined("converged", converged),
        **mean_and_error("majority_error", majority_error),
        "majority_error_sd": float(majority_error.std()),
        "majority_formula": majority_formula(planted, degree_counts),
        **_mean_where_defined("auc", auc),
        **_mean_where_defined("noisy_auc", noisy_auc),
    }


def _measure(batch: Instance, found: Estimates) -> list[np.ndarray]:
    """The six quantities that `simulate` averages, each of shape (runs,)."""
    noisy_auc = np.full(len(found.scores), np.nan)
    if found.suspicion is not None and batch.noisy is not None:
        noisy_auc = aucs(found.suspicion, batch.noisy)
    return [
        errors(found.scores, found.even, batch.reputations),
        found.iterations,
        found.converged,
        errors(majority_votes(batch), 0.0, batch.reputations),
        aucs(found.scores, batch.reputations),
        noisy_auc,
    ]


def _mean_where_defined(name: str, samples: Floats) -> dict[str, float | None]:
    """The mean and its error over the runs that are not NaN, or None if all are."""
    defined = samples[~np.isnan(samples)]
    return mean_and_error(name, defined) if defined.size else {name: None, f"{name}_se": None}
