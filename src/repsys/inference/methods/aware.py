"""BP with the true likelihood: it knows p, q, the adversary or attack, μ, and of any hubs."""

import numpy as np

from repsys.inference.general.bp import general_bp
from repsys.inference.general.graph import graph_of, ratings_of, write_estimates
from repsys.inference.general.noisy import noisy_bp
from repsys.inference.general.posterior import check_is_known, true_posterior, true_priors
from repsys.inference.method import Cost, Damping, Estimates, Method, empty_estimates
from repsys.model.instance import Instance
from repsys.model.mixing import link_table
from repsys.model.records import Assumed, Planted, Run
from repsys.support.arrays import Floats, Integers


def infer(
    batch: Instance, planted: Planted, assumed: Assumed, run: Run, *, damping: Damping = 0.0
) -> Estimates:
    if _needs_block_model(planted):
        return _on_block_model(batch, planted, run, damping)
    if planted.noise.noisy_share > 0:
        return noisy_bp(batch, planted, run, damping)
    odds = None
    if planted.unreliable_hubs:
        chances = true_priors(batch, planted)
        odds = chances / (1 - chances)
    return general_bp(batch, true_posterior(planted), run, damping, priors=odds)


def _needs_block_model(planted: Planted) -> bool:
    return planted.mixing < 1 or planted.types > 1


def _on_block_model(batch: Instance, planted: Planted, run: Run, damping: float) -> Estimates:
    """BP with a class for each type of entity, and with the links that μ brings about."""
    from repsys.inference.general.block_model import block_model, odds_of, propagate  # loads numba

    sides, shares, praise = _true_classes(planted)
    found, ratings = empty_estimates(batch, even=1.0), ratings_of(batch)
    suspicion = np.empty(found.scores.shape) if planted.noise.noisy_share > 0 else None
    for number, by_entity in enumerate(true_priors(batch, planted)):
        graph = graph_of(ratings, number)
        chances = by_entity[graph.entities]
        # Where the hubs are the unreliable, the reliable have less than a share q of the stubs.
        stub_share = (chances * graph.degrees).sum() / max(graph.kinds.size, 1)
        links = link_table(planted.mixing, stub_share if planted.unreliable_hubs else planted.q)
        priors = np.column_stack([chances, 1 - chances])[:, sides] * shares
        model = block_model(priors, links[sides][:, sides], praise, planted.adversary is not None)
        marginals, sweeps, settled = propagate(
            graph, model, run.max_sweeps, run.tolerance, float(damping)
        )
        write_estimates(found, number, graph, odds_of(marginals, sides == 0), sweeps, settled)
        if suspicion is not None:
            suspicion[number, graph.entities] = odds_of(marginals, np.arange(4) >= 2)
    return found._replace(suspicion=suspicion)


def _true_classes(planted: Planted) -> tuple[Integers, Floats, Floats]:
    """Each class's side, 0 for reliable, its share of that side, and praise[rater, ratee].

    Under an attack on nodes, classes 2 and 3 are the noisy of either side.
    """
    if planted.adversary:
        sides = np.array([0] + [1] * planted.types)
        return sides, 1 / np.bincount(sides)[sides], planted.praise
    noisy_share, signal = planted.noise
    praise = np.array([(signal, 1 - signal), (1 - signal, signal)])
    if noisy_share == 0:
        return np.array([0, 1]), np.ones(2), praise
    shares = np.repeat([1 - noisy_share, noisy_share], 2)
    return np.array([0, 1, 0, 1]), shares, np.pad(praise, (0, 2), constant_values=0.5)


def _cost(planted: Planted, max_sweeps: int) -> Cost:
    return Cost(8.0 * max_sweeps, 300) if _needs_block_model(planted) else Cost(2.0 * max_sweeps)


AWARE = Method(__name__, infer, check=check_is_known, cost=_cost, is_told=True)
