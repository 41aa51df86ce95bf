"""Planted ratings, whose true reputations are known."""

from typing import Any

import numpy as np
import pandas as pd

from repsys.model.instance import plant
from repsys.model.records import Planted
from repsys.model.topologies.random_graph import RANDOM
from repsys.ratings.options import GenerateOptions
from repsys.validation import validate


def generate(**options: Any) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Ratings (rater, ratee, rating) from the paper's model, and labels (entity, label).

    The options are n, p, q, degree and seed. As in the paper, neighbours give each other the same
    rating, so each pair has two rows and `infer` needs no option to recover p and q.
    """
    settings = validate(GenerateOptions, options)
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
