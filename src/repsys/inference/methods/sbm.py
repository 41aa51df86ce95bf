"""EM on a signed stochastic block model, which is told nothing.

It learns the classes' shares, the table praise[rater, ratee], and C, which says who links to whom.
It fits two classes and four, and keeps four only if they explain the network clearly better. Its
one assumption is that the reliable are the largest class.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from repsys.inference.constants import EM_START_Q
from repsys.inference.general.em_start import first_praise, is_mostly_negative
from repsys.inference.general.graph import Graph, graph_of, ratings_of, write_estimates
from repsys.inference.method import Cost, Estimates, Method, empty_estimates
from repsys.model.instance import Instance
from repsys.model.mixing import link_table
from repsys.model.records import Assumed, Planted, Run

if TYPE_CHECKING:  # No result depends on this. The modules load numba, which planning must not.
    from repsys.inference.general.block_em import Fit
    from repsys.inference.general.block_model import BlockModel

_START_LINKS = link_table(0.2, EM_START_Q)  # From C = 1, EM can stick.
# The start of the fit with four classes, of which all but the first are one side. Each class has
# a chance of praising class 0, and one of praising any other.
_FOUR_SHARES = np.array([EM_START_Q, 0.14, 0.13, 0.13])
_FOUR_PRAISE = np.array([(0.9, 0.1), (0.2, 0.7), (0.8, 0.2), (0.8, 0.8)])
_FOUR_SIDES = np.array([0, 1, 1, 1])


def infer(batch: Instance, planted: Planted, assumed: Assumed, run: Run) -> Estimates:
    """The iterations that it reports are those of both fits together."""
    from repsys.inference.general.block_em import fit
    from repsys.inference.general.block_model import odds_of

    found, ratings = empty_estimates(batch, even=1.0), ratings_of(batch)
    for number in range(len(found.scores)):
        graph = graph_of(ratings, number)
        two, four = (
            fit(graph, model, run.max_sweeps, run.tolerance)
            for model in starts(graph, is_directed=batch.replies is not None)
        )
        kept, reliable = choose(two, four)
        odds = odds_of(kept.marginals, reliable)
        write_estimates(found, number, graph, odds, two.sweeps + four.sweeps, kept.converged)
    return found


def starts(graph: Graph, is_directed: bool) -> "tuple[BlockModel, BlockModel]":
    """The models with two classes and with four from which EM begins."""
    from repsys.inference.general.block_model import block_model

    two, four = first_praise(is_directed), _FOUR_PRAISE[:, _FOUR_SIDES]
    if not is_directed:
        four = (four + four.T) / 2
        if is_mostly_negative(graph):
            two, four = 1 - two, 1 - four
    return (
        block_model(np.array([EM_START_Q, 1 - EM_START_Q]), _START_LINKS, two, is_directed),
        block_model(_FOUR_SHARES, _START_LINKS[_FOUR_SIDES][:, _FOUR_SIDES], four, is_directed),
    )


def choose(two: "Fit", four: "Fit") -> "tuple[Fit, np.ndarray]":
    """The fit to keep, and for each of its classes whether it is reliable.

    Four classes must win by the Bayesian information criterion. Otherwise a needless class may
    split the reliable, who are then no longer the largest. Of four, the largest is reliable, and so
    is any that it mostly praises.
    """
    penalty = (_parameters(four.model) - _parameters(two.model)) / 2 * math.log(len(two.marginals))
    largest = four.model.priors.argmax()
    reliable = (four.model.praise[largest] > 0.5) | (np.arange(4) == largest)
    if four.log_likelihood - two.log_likelihood > penalty and not reliable.all():
        return four, reliable
    return two, np.arange(2) == two.model.priors.argmax()


def _parameters(model: "BlockModel") -> int:
    """How many free numbers the shares, `praise` and C have. C is symmetric, with K constraints."""
    count = len(model.classes)
    pairs = count * (count + 1) // 2
    return (count - 1) + (count * count if model.is_directed else pairs) + (pairs - count)


SBM = Method(__name__, infer, cost=lambda planted, max_sweeps: Cost(15.0 * max_sweeps, bytes=280))
