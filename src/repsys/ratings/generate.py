"""Planted ratings, whose true reputations are known."""

import numpy as np
import pandas as pd

from repsys.model.instance import plant
from repsys.model.records import Planted
from repsys.model.topologies.random_graph import RANDOM
from repsys.ratings.options import GenerateOptions, refusing_unknown_keywords
from repsys.support.validation import validate


@refusing_unknown_keywords
def generate(
    *, n: int = 1000, p: float = 0.9, q: float = 0.7, degree: float = 3.0, seed: int = 0
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Ratings (rater, ratee, rating) from the paper's model, and labels (entity, label).

    As in the paper, neighbours give each other the same rating, so each pair has two rows and
    `infer` needs no option to recover p and q.
    """
    settings = validate(GenerateOptions, locals())
    instance = plant(
        Planted(settings.p, settings.q, settings.n, settings.degree, RANDOM), settings.seed
    )
    ratings = {
        "rater": instance.pairs.ravel(),
        "ratee": instance.pairs[:, ::-1].ravel(),
        "rating": np.repeat(instance.ratings, 2),
    }
    labels = {"entity": np.arange(settings.n), "label": instance.reputations}
    return pd.DataFrame(ratings), pd.DataFrame(labels)
