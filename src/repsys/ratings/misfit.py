"""Whether the paper's model plainly does not fit the ratings.

If the model were true, nothing could predict a rating from the other pairs' ratings better than
BP's cavity fields do. So the model is refuted if the ratee's smoothed share clearly does.
"""

import numpy as np
from scipy.special import logit

from repsys.inference.sequential.likelihoods import PaperModel, uncertain
from repsys.ratings.arcs import smoothed_share
from repsys.ratings.auc import auc_and_influence, standard_error
from repsys.ratings.models import Fitted
from repsys.ratings.verdicts import count_received
from repsys.support.arrays import Floats

_MOST_RATINGS = 20_000  # Larger files are tested on a random sample of this size.
_FEWEST_OF_EACH_SIGN = 20
# The smoothed share's AUC must lead by this much, and by this many standard errors.
_PLAIN_LEAD, _STANDARD_ERRORS = 0.02, 3


def misfit_warnings(fitted: Fitted) -> list[str]:
    """One warning if the fitted model is the paper's and the ratings refute it, and else none."""
    if not isinstance(fitted.model, PaperModel):
        return []
    matrix = fitted.signs.tocoo(copy=False)
    rated = np.flatnonzero(matrix.data)
    sample = np.random.default_rng(0).choice(rated, min(len(rated), _MOST_RATINGS), replace=False)
    raters, ratees, signs = matrix.row[sample], matrix.col[sample], matrix.data[sample]
    good = signs > 0
    if min(good.sum(), (~good).sum()) < _FEWEST_OF_EACH_SIGN:
        return []

    # This is βJ, where β = ½ logit p and J is the mean of the pair's two signs.
    coupling = logit(uncertain(fitted.model.p)) * (signs + fitted.signs[ratees, raters]) / 4
    fields = cavity_fields(fitted.log_odds[[raters, ratees]] / 2, coupling)
    model_auc, model_terms = auc_and_influence(np.tanh(fields).prod(axis=0), good)
    positive, negative = (counts[ratees] for counts in count_received(fitted.signs))
    usual = np.count_nonzero(matrix.data > 0) / len(rated)
    # Each rating is left out of the share that predicts it.
    share = smoothed_share(positive - good, negative - ~good, usual)
    share_auc, share_terms = auc_and_influence(share, good)
    noise = standard_error(share_terms - model_terms, raters, ratees)
    if share_auc - model_auc < max(_PLAIN_LEAD, _STANDARD_ERRORS * noise):
        return []
    return [
        "the paper's model does not fit these ratings: it predicts a rating from the others worse "
        f"than smoothed_share does (AUC {model_auc:.2f} against {share_auc:.2f}); "
        "`repsys compare` shows which score to believe"
    ]


def cavity_fields(fields: Floats, coupling: Floats) -> Floats:
    """The cavity field βh at both ends of each pair: the field if that pair were absent.

    `fields` holds the ends' full fields βĥ and has the result's shape, (2, pairs). `coupling` is
    each pair's βJ. Iteration solves βĥ_i = βh_i + atanh(tanh βJ tanh βh_j), as it is a contraction.
    """
    cavity = fields
    for _ in range(50):
        other = cavity[::-1]
        aligned, opposed = (np.logaddexp(x, -x) for x in (other + coupling, other - coupling))
        cavity = fields - (aligned - opposed) / 2
    return cavity
