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
from repsys.support.arrays import Floats

_SAMPLE = 20_000  # ratings
_FEWEST = 20  # of each sign
_PLAIN_LEAD, _STANDARD_ERRORS = 0.02, 3


def misfit(fitted: Fitted) -> list[str]:
    """A warning, or none."""
    if not isinstance(fitted.model, PaperModel):
        return []
    matrix = fitted.signs.tocoo(copy=False)
    rated = np.flatnonzero(matrix.data)
    sample = np.random.default_rng(0).choice(rated, min(len(rated), _SAMPLE), replace=False)
    raters, ratees, signs = matrix.row[sample], matrix.col[sample], matrix.data[sample]
    good = signs > 0
    if min(good.sum(), (~good).sum()) < _FEWEST:
        return []

    coupling = logit(uncertain(fitted.model.p)) * (signs + fitted.signs[ratees, raters]) / 4
    fields = cavity_fields(fitted.log_odds[[raters, ratees]] / 2, coupling)
    model_auc, model_terms = auc_and_influence(np.tanh(fields).prod(axis=0), good)
    positive, negative = (
        np.bincount(matrix.col[matrix.data == sign], minlength=matrix.shape[0])[ratees]
        for sign in (1, -1)
    )
    usual = np.count_nonzero(matrix.data > 0) / len(rated)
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
    """βh of both ends of each pair without the pair, from their full βĥ, of shape (2, pairs).

    It solves βĥ_i = βh_i + atanh(tanh βJ tanh βh_j), which is a contraction.
    """
    cavity = fields
    for _ in range(50):
        other = cavity[::-1]
        aligned, opposed = (np.logaddexp(x, -x) for x in (other + coupling, other - coupling))
        cavity = fields - (aligned - opposed) / 2
    return cavity
