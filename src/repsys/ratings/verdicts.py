"""Each entity's chance of a positive rating, with an interval and a verdict.

The model is Beta-binomial: an entity's ratings are independent coin tosses, and the entities'
chances follow one Beta distribution, the prior. It looks only at how many positive and negative
ratings each entity received, and not at who gave them. docs/rating-models.md has the equations.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.optimize import minimize
from scipy.sparse import csr_array
from scipy.special import betaincinv, expit, logit

from repsys.support.arrays import Floats, Integers

VERDICTS = "good", "bad", "undecided"
_QUANTILES = {"chance_low": 0.05, "chance_high": 0.95}
_MOST_NAMED = 5  # The summary names this many bad entities.
# The model's `reputation` gets a warning if it goes against this many entities of a group, and
# against this share of the group.
_MANY, _LARGE_SHARE = 5, 0.25


class Prior(NamedTuple):
    """Beta(a, b). It acts like a positive and b negative ratings that every entity starts with."""

    a: float
    b: float

    def chance(self, positive: Integers, negative: Integers) -> Floats:
        """The posterior mean for entities with these counts."""
        return (positive + self.a) / (positive + negative + self.a + self.b)


def count_received(signs: csr_array) -> tuple[Integers, Integers]:
    """How many positive and how many negative ratings each entity (each column) received."""
    positive, negative = (
        np.bincount(signs.indices[signs.data == sign], minlength=signs.shape[1]) for sign in (1, -1)
    )
    return positive, negative


def fit_prior(positive: Integers, negative: Integers) -> Prior:
    """The prior that best predicts each rating from the other ratings of its ratee.

    The counts have an entry per entity. With a = km and b = k(1 − m), the search is over ln k and
    logit m. A unit normal penalty holds both near their start, so that a tiny file, or one with a
    single sign, still has a finite answer.
    """
    start = np.array([np.log(2), logit((positive.sum() + 1) / ((positive + negative).sum() + 2))])
    # A rating is predicted with chance (others of its sign + a or b) / (all others + k). So the
    # log-likelihood needs only how many ratings have each number of others, for a, b and k in turn.
    tallies = [_tally_others(counts) for counts in (positive, negative, positive + negative)]

    def loss_and_gradient(point: Floats) -> tuple[float, Floats]:
        k, m = np.exp(point[0]), expit(point[1])
        a, b = k * m, k * expit(-point[1])
        terms = [
            (ratings @ np.log(others + added), ratings @ (added / (others + added)))
            for (others, ratings), added in zip(tallies, (a, b, k), strict=True)
        ]
        (log_a, slope_a), (log_b, slope_b), (log_k, slope_k) = terms  # Slopes are in ln a, b, k.
        gradient = np.array([slope_a + slope_b - slope_k, (1 - m) * slope_a - m * slope_b])
        shift = point - start
        return shift @ shift / 2 - (log_a + log_b - log_k), shift - gradient

    log_k, logit_m = minimize(loss_and_gradient, start, jac=True, method="BFGS").x
    return Prior(*(float(np.exp(log_k) * expit(sign * logit_m)) for sign in (1, -1)))


def _tally_others(counts: Integers) -> tuple[Floats, Floats]:
    """Each distinct count less one, and how many ratings belong to entities with that count."""
    distinct, entities = np.unique(counts[counts > 0], return_counts=True)
    return distinct.astype(float) - 1, (distinct * entities).astype(float)


def judge(positive: Integers, negative: Integers) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The verdict's columns, with a row per entity, and what the summary says of the verdicts.

    The counts have an entry per entity, and at least one of them is not zero.
    """
    prior = fit_prior(positive, negative)
    usual = positive.sum() / (positive + negative).sum()
    line = usual / (2 - usual)  # Here the odds of a negative rating are twice the usual ones.

    # Quantiles are slow, so each distinct pair of counts (u, d) is judged once.
    base = negative.max() + 1
    pair_of, pairs = pd.factorize(positive * base + negative)
    u, d = np.divmod(pairs, base)
    bounds = {name: betaincinv(u + prior.a, d + prior.b, at) for name, at in _QUANTILES.items()}
    # The entity's own share must be on the same side, so that the prior alone never decides.
    is_good = (bounds["chance_low"] > line) & (u > line * (u + d))
    is_bad = (bounds["chance_high"] < line) & (u < line * (u + d))
    verdicts = np.select([is_good, is_bad], [0, 1], 2).astype(np.int8)[pair_of]

    columns = {
        "verdict": pa.array(VERDICTS).take(verdicts).to_pandas(),
        "chance": prior.chance(positive, negative),
        **{name: bound[pair_of] for name, bound in bounds.items()},
        "positive_received": positive,
        "negative_received": negative,
    }
    totals = dict(zip(VERDICTS, np.bincount(verdicts, minlength=3).tolist(), strict=True))
    return pd.DataFrame(columns, copy=False), totals | {"line": float(line), "prior": list(prior)}


def most_clearly_bad(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The few bad entities whose intervals end lowest, with their counts."""
    columns = ["entity", "positive_received", "negative_received"]
    worst = table.chance_high[table.verdict == "bad"].nsmallest(_MOST_NAMED).index
    return [
        dict(zip(columns, row, strict=True)) for row in table.loc[worst, columns].values.tolist()
    ]


def contradiction_warnings(table: pd.DataFrame, model: str) -> list[str]:
    """One warning if the model's `reputation` goes against the ratings of many entities."""
    is_undecided_and_spotless = (table.verdict == "undecided") & (table.negative_received == 0)
    groups = [
        (table.verdict == "bad", 1, "bad entities reliable"),
        (table.verdict == "good", -1, "good entities unreliable"),
        (is_undecided_and_spotless, -1, "undecided entities with no negative rating unreliable"),
    ]
    findings = []
    for members, sign, words in groups:
        against = (members & (table.reputation == sign)).sum()
        if against >= max(_MANY, _LARGE_SHARE * members.sum()):
            findings.append(f"{against:,} of the {members.sum():,} {words}")
    if not findings:
        return []
    return [
        f"the {model} model's `reputation` contradicts the verdicts: it calls "
        f"{', and '.join(findings)}; `repsys compare` shows which score to believe"
    ]
