"""From rows to one rating per ordered pair of numbered entities."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
from scipy.sparse import csr_array

from repsys.arrays import Floats, Signs
from repsys.ratings.cells import Records
from repsys.ratings.numbering import Numbers


@dataclass(frozen=True)
class Arcs:
    """Ratings without self-ratings or repeats. Nothing here depends on the order of the rows."""

    entities: pa.Array  # ids, sorted
    raters: Numbers
    ratees: Numbers
    values: Floats
    signs: Signs
    counts: dict[str, int]  # what became of the rows

    def baselines(self) -> pd.DataFrame:
        """By entity, the scores that need no inference."""
        n = len(self.entities)
        received = np.bincount(self.ratees, minlength=n)
        votes = np.bincount(self.ratees, self.signs, n).astype(np.int64)
        total = np.bincount(self.ratees, self.values, n)
        columns = {
            "ratings_given": np.bincount(self.raters, minlength=n),
            "ratings_received": received,
            "majority": np.sign(votes).astype(np.int8),
            "net_votes": votes,
            "mean_rating": np.divide(total, received, np.full(n, np.nan), where=received > 0),
        }
        return pd.DataFrame(columns, copy=False)


def collect_arcs(records: Records, *, neutral: float, undirected: bool) -> Arcs:
    """Drop self-ratings and average repeats. Empties `records`, to free their memory."""
    entities, (raters, ratees), values = records.take()
    rows, others = len(values), raters != ratees
    raters, ratees, values = raters[others], ratees[others], values[others]
    if undirected:
        raters, ratees = np.minimum(raters, ratees), np.maximum(raters, ratees)

    def sum_by_pair(terms: np.ndarray) -> csr_array:
        return csr_array((terms, (raters, ratees)), shape=(len(entities),) * 2)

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
    if undirected:
        raters, ratees = np.concatenate([raters, ratees]), np.concatenate([ratees, raters])
        means, signs = np.tile(means, 2), np.tile(signs, 2)
    return Arcs(entities, raters, ratees, means, signs, counts)
