"""Whether the ratings say enough to learn a model's parameters."""

import numpy as np
from scipy.special import chdtri

from repsys.inference.sequential.em import Fit
from repsys.inference.sequential.likelihoods import PaperModel
from repsys.inference.sequential.network import Network

_SIGNIFICANCE = 0.01


def is_identified(network: Network, fit: Fit, *, learn_ratings: bool, learn_q: bool) -> bool:
    """Whether the fit explains the ratings better than coin tosses do, by a likelihood-ratio test.

    The share of positive ratings is one number, as the mean rating is (2p − 1)(2q − 1)² in the
    paper's model. So it fixes one parameter at most, and any further one must show in how ratings
    are correlated. A fit of one parameter is therefore tested against fair coins, and a fit of more
    against coins with the best bias.
    """
    learnt = learn_q + learn_ratings * (1 if isinstance(fit.model, PaperModel) else 4)
    if learnt == 0:
        return True
    # If all entities are of one class, ratings are independent. These are the pairs in that case.
    all_reliable = np.zeros((9, 2, 2))
    all_reliable[:, 0, 0] = network.pairs_by_kind()
    biased_coins, fair_coins = fit.model.fitted(all_reliable), PaperModel(p=0.5, q=1)
    null = biased_coins if learnt > 1 else fair_coins
    null_free_energy = -np.sum(all_reliable * np.log(null.likelihoods()))
    threshold = chdtri(max(learnt - 1, 1), _SIGNIFICANCE)  # a quantile of χ²
    return bool(2 * (null_free_energy - fit.free_energy) > threshold)
