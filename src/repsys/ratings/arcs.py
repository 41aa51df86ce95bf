"""From the rows as they were read to arcs: one rating for each ordered pair of entities."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from repsys.reading.numbering import Numbers
from repsys.reading.ratings import Ratings
from repsys.support.arrays import Floats, Signs
from repsys.support.errors import InputError


@dataclass(frozen=True)
class Arcs:
    """Ratings without self-ratings or repeats. Nothing here depends on the order of the rows."""

    size: int  # entities
    raters: Numbers
    ratees: Numbers
    values: Floats
    signs: Signs
    counts: dict[str, int]  # what became of the rows
    extremes: tuple[float, float]  # the lowest and highest rating, before repeats were averaged
    spare: list[int]  # as in Ratings

    def sign_matrix(self) -> csr_array:
        """The signs, of shape (entities, entities), with a row for each rater."""
        return csr_array((self.signs, (self.raters, self.ratees)), shape=(self.size,) * 2)

    def baselines(self) -> pd.DataFrame:
        """By entity, the scores that need no inference."""
        n = self.size
        received = np.bincount(self.ratees, minlength=n)
        positive = np.bincount(self.ratees[self.signs > 0], minlength=n)
        negative = np.bincount(self.ratees[self.signs < 0], minlength=n)
        total = np.bincount(self.ratees, self.values, n)
        columns = {
            "ratings_given": np.bincount(self.raters, minlength=n),
            "ratings_received": received,
            "majority": np.sign(positive - negative).astype(np.int8),
            "net_votes": positive - negative,
            "mean_rating": np.divide(total, received, np.full(n, np.nan), where=received > 0),
            "smoothed_share": smoothed_share(positive, negative, positive_share(self.counts)),
        }
        return pd.DataFrame(columns, copy=False)


def positive_share(counts: dict[str, int]) -> float:
    """The share of positive ratings among those that are not neutral."""
    return counts["positive"] / (counts["positive"] + counts["negative"])


def smoothed_share(positive: np.ndarray, negative: np.ndarray, usual: float) -> Floats:
    """The share of positive ratings, after adding two at the network's own share."""
    return (positive + 2 * usual) / (positive + negative + 2)


def collect_arcs(ratings: Ratings) -> Arcs:
    """Drop self-ratings and average repeats. Empties `ratings`, to free their memory."""
    raters, ratees, values = map(ratings.columns.pop, ("rater", "ratee", "rating"))
    size, neutral = len(ratings.entities), ratings.neutral
    rows, others = len(values), raters != ratees
    extremes = values.min(initial=np.inf), values.max(initial=-np.inf)
    raters, ratees, values = raters[others], ratees[others], values[others]
    if ratings.undirected:
        raters, ratees = np.minimum(raters, ratees), np.maximum(raters, ratees)

    def sum_by_pair(terms: np.ndarray) -> csr_array:
        return csr_array((terms, (raters, ratees)), shape=(size, size))

    repeats = sum_by_pair(np.ones(len(values), np.int32)).data
    totals = sum_by_pair(values).tocoo(copy=False)
    means = totals.data / repeats
    signs = np.sign(means - neutral).astype(np.int8)
    if len(means) < len(values):  # 0.1, 0.2 and −0.3 cancel, whatever the rounding
        rounding = 1e-15 * sum_by_pair(abs(values)).data
        signs[abs(means - neutral) <= rounding] = 0
    counts = {
        "rows": rows,
        "self_ratings": rows - len(values),
        "repeated": len(values) - len(means),
        "neutral": int(np.count_nonzero(signs == 0)),
        "positive": int(np.count_nonzero(signs > 0)),
        "negative": int(np.count_nonzero(signs < 0)),
    }
    raters, ratees = totals.coords
    if ratings.undirected:
        raters, ratees = np.concatenate([raters, ratees]), np.concatenate([ratees, raters])
        means, signs = np.tile(means, 2), np.tile(signs, 2)
    return Arcs(size, raters, ratees, means, signs, counts, extremes, ratings.spare)


def one_sided(arcs: Arcs, column: str, neutral: float) -> str | None:
    """What is wrong if the ratings have one sign only. Raises if they have none."""
    if not arcs.signs.any():
        raise InputError(f"every rating is a self-rating or neutral ({neutral:g})")
    if arcs.counts["positive"] and arcs.counts["negative"]:
        return None
    low, high = arcs.extremes
    missing, present = ("negative", "positive")[:: 1 if arcs.counts["positive"] else -1]
    span = f"runs from {low:g} to {high:g}" if low < high else f"is always {low:g}"
    problem = f"no rating is {missing}: {column} {span}"
    if arcs.spare:  # A value for --neutral would make the wrong column pass for ratings.
        spare = f"column{'s' * (len(arcs.spare) > 1)} {', '.join(map(str, arcs.spare[:20]))}"
        return (
            f"{problem}. It was chosen by its position, and the file also has {spare}: "
            "name the rating's column with --rating, and if the first two are not the ids, name "
            "those with --rater and --ratee"
        )
    if low == high:
        return (
            f"{problem}. A list of only {present} ratings cannot tell the reliable from the "
            f"unreliable: add the {missing} ones"
        )
    if low < neutral < high:
        return f"{problem}, but self-ratings are dropped and repeats averaged"
    if low <= 1 and (high <= 10 or high == 100):  # The ratings span a usual scale.
        middle = (low + high) / 2
        return f"{problem}. For a scale such as stars, give its middle with --neutral {middle:g}"
    return (
        f"{problem}. If that is part of a scale, give the whole scale's middle with --neutral. "
        "Counts and amounts are no ratings"
    )
