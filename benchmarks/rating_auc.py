"""ROC AUC on the Bitcoin OTC and Alpha networks: python benchmarks/rating_auc.py FOLDER

FOLDER holds otc_network.csv, otc_gt.csv, alpha_network.csv and alpha_gt.csv (see docs/ratings.md).
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from repsys.ratings.infer import infer
from repsys.ratings.scoring import roc_auc

ROOTS = {"otc": [1], "alpha": [3, 16, 36]}
MODELS = {
    "paper, p = 0.9, q = 0.6": {"p": 0.9, "q": 0.6},
    "paper, learnt": {},
    "directed, learnt": {"model": "directed"},
}
RESAMPLES = 2000


def without_trusted_raters(ratings: pd.DataFrame, roots: list[int]) -> pd.DataFrame:
    """Drop the ratings that the labels were derived from."""
    endorsed = ratings.ratee[ratings.rater.isin(roots) & (ratings.rating >= 5)]
    return ratings[~ratings.rater.isin([*roots, *endorsed])]


def scores_by_method(ratings: pd.DataFrame, ids: pd.Series) -> dict[str, np.ndarray]:
    """A labelled entity with no ratings left gets the score of knowing nothing about it."""
    scores = {}
    for name, options in MODELS.items():
        result = infer(ratings, **options)
        table = result.table.set_index("entity").reindex(ids.astype(str))
        q = result.summary["q"]
        scores[name] = table.log_odds.fillna(np.log(q / (1 - q))).to_numpy()
        for warning in result.summary["warnings"]:
            print(f"  {name}: {warning}")
    baselines = {"mean rating": table.mean_rating, "majority": table.net_votes}
    return {name: column.fillna(0).to_numpy() for name, column in baselines.items()} | scores


def report(ratings: pd.DataFrame, labels: pd.DataFrame) -> None:
    """Each AUC, and a paired bootstrap's 95% interval for its lead over the mean rating."""
    scores, reliable = scores_by_method(ratings, labels.entity), labels.label.to_numpy() > 0
    draws = np.random.default_rng(0).integers(len(labels), size=(RESAMPLES, len(labels)))
    resampled = {
        name: np.array([roc_auc(values[draw], reliable[draw]) for draw in draws])
        for name, values in scores.items()
    }
    for name, values in scores.items():
        low, high = np.quantile(resampled[name] - resampled["mean rating"], [0.025, 0.975])
        print(f"  {name:25}{roc_auc(values, reliable):.3f}   lead {low:+.3f} to {high:+.3f}")


def main(folder: Path) -> None:
    for name, roots in ROOTS.items():
        columns = ["rater", "ratee", "rating", "time"]
        ratings = pd.read_csv(folder / f"{name}_network.csv", names=columns)
        labels = pd.read_csv(folder / f"{name}_gt.csv", names=["entity", "label"]).drop_duplicates()
        for test, rows in {"full": ratings, "fair": without_trusted_raters(ratings, roots)}.items():
            print(f"{name}, {test}: {len(rows):,} ratings, {len(labels)} labels")
            report(rows, labels)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
