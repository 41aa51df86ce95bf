"""Which score to believe on a user's own ratings: hold some out, and predict their signs."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from repsys.inference.sequential.likelihoods import uncertain
from repsys.ratings.arcs import collect_arcs, one_sided, positive_share
from repsys.ratings.auc import auc_and_influence, standard_error
from repsys.ratings.models import fit_model
from repsys.ratings.options import (
    CompareOptions,
    InferOptions,
    ModelName,
    refusing_unknown_keywords,
)
from repsys.ratings.summary import render_comparison, render_html
from repsys.ratings.trusted import locate_trusted
from repsys.ratings.verdicts import count_received, fit_prior
from repsys.reading.entities import number_pairs
from repsys.reading.options import MAX_ROWS, Column
from repsys.reading.ratings import Ratings, read_ratings
from repsys.reading.sources import Source, blaming
from repsys.support.arrays import Floats
from repsys.support.errors import InputError
from repsys.support.validation import validate

_Z = 1.96  # A 95% interval reaches this many standard errors to each side.
_FEWEST_RATEES = 20  # The intervals hold only if each sign was given to this many ratees.


class _Prediction(NamedTuple):
    """What one method says of the tested ratings, with an entry for each of them."""

    score: Floats  # A higher score means that the rating is more likely to be positive.
    chance: Floats | None  # of a positive rating, if the method gives one


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `compare` found. docs/reference.md lists the columns and the keys."""

    table: pd.DataFrame  # a row per task and method, best first
    summary: dict[str, Any]  # what was read and held out; JSON can hold it

    def __repr__(self) -> str:
        return render_comparison(self.table, self.summary).rstrip()

    def _repr_html_(self) -> str:
        return render_html(repr(self))


@refusing_unknown_keywords
def compare(
    source: Source,
    *,
    time: Column = None,
    holdout: float = 0.2,
    trusted: Iterable[Any] | str | os.PathLike[str] | None = None,
    seed: int = 0,
    neutral: float = 0.0,
    undirected: bool = False,
    bipartite: bool | None = None,
    rater: Column = None,
    ratee: Column = None,
    rating: Column = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_lines: int | None = None,
    skip_blank_ratings: bool = False,
    max_rows: int = MAX_ROWS,
    max_megabytes: int = 2000,
) -> Comparison:
    """How well each model and simple score tells held-out negative ratings from positive ones.

    `source` is as for `infer`, and the keywords are `repsys compare`'s flags. No labels are needed.
    """
    options = validate(CompareOptions, {k: v for k, v in locals().items() if k != "source"})
    with blaming(source, "ratings"):
        ratings, summary = read_ratings(source, options, options.time)
        is_held = _held_out(ratings, options)
        known, held = (collect_arcs(ratings.where(rows)) for rows in (~is_held, is_held))
        if problem := one_sided(known, summary["columns"]["rating"], options.neutral):
            raise InputError(f"of those that are not held out, {problem}")
        baselines = known.baselines()
        tested = (held.signs != 0) & (baselines.ratings_received.to_numpy()[held.ratees] > 0)
        raters, ratees, good = held.raters[tested], held.ratees[tested], held.signs[tested] > 0
        fewest = min(len(np.unique(ratees[good])), len(np.unique(ratees[~good])))
        if not fewest:
            raise InputError(
                f"too few ratings: {good.sum():,} positive and {(~good).sum():,} negative ones of "
                "known ratees were held out, and both are needed; try a larger --holdout"
            )
    warnings = summary["warnings"]
    if fewest < _FEWEST_RATEES:
        warnings.append(
            f"only {fewest} ratees have a held-out rating of the rarer sign, "
            "so the intervals may be too narrow"
        )

    models: dict[str, tuple[ModelName, np.ndarray | None]] = {
        "paper": ("paper", None),
        "directed": ("directed", None),
        "roles": ("roles", None),
    }
    if options.trusted is not None:
        trusted_positions = locate_trusted(options.trusted, ratings.entities, options, warnings)
        models["roles_trusted"] = ("roles", trusted_positions)
    signs = known.sign_matrix()  # Every fit below sees only these, and no held-out rating.
    positive, negative = count_received(signs)
    chance = fit_prior(positive, negative).chance(positive, negative)[ratees]
    share = baselines.smoothed_share.to_numpy()[ratees]
    scores = {
        "chance": _Prediction(chance, chance),
        "mean_rating": _Prediction(baselines.mean_rating.to_numpy()[ratees], None),
        "net_votes": _Prediction(baselines.net_votes.to_numpy()[ratees], None),
        "smoothed_share": _Prediction(share, share),
    }
    pairs = {}
    for name, (model, positions) in models.items():
        fitted = fit_model(signs, InferOptions(model=model), positions)
        scores[name] = _Prediction(fitted.log_odds[ratees], fitted.approval()[ratees])
        predicted = fitted.predict(raters, ratees)
        pairs[name] = _Prediction(predicted, predicted)
        if fitted.summary["converged"] is False:
            warnings.append(f"the {name} model did not converge, and its last sweep was used")

    rows = [
        {"task": task} | row
        for task, predictions in {"score": scores, "pair": pairs}.items()
        for row in _ranked(predictions, good, raters, ratees)
    ]
    summary |= {
        "rows": len(is_held),
        "split": "random" if options.time is None else "latest",
        "held_out": int(is_held.sum()),
        "tested_positive": int(good.sum()),
        "tested_negative": int((~good).sum()),
        "constant_log_loss": _log_loss(positive_share(known.counts), good),
    }
    return Comparison(pd.DataFrame(rows), summary)


def _held_out(ratings: Ratings, options: CompareOptions) -> np.ndarray:
    """For each row, whether it is held out. The choice does not depend on the order of the rows.

    A split by time never separates equal times, and a random one never separates repeats.
    """
    if options.time is not None:
        times = ratings.columns["time"]
        is_later = times > np.quantile(times, 1 - options.holdout, method="lower")
        if not is_later.any():
            raise InputError(f"--time: over {options.holdout:.0%} of the rows share the last time")
        return is_later
    signs = collect_arcs(ratings.where(slice(None))).sign_matrix()
    # If every rating is returned with the same sign, the reverse of a held-out rating would reveal
    # it. Both directions of a pair are then held out together.
    is_mirrored = not (signs != signs.T).nnz
    pairs = number_pairs(
        ratings.columns["rater"], ratings.columns["ratee"], ordered=not is_mirrored
    )
    order = np.random.default_rng(options.seed).permutation(pairs.max() + 1)
    return order[pairs] < int(options.holdout * len(order))


def _ranked(
    predictions: dict[str, _Prediction], good: np.ndarray, raters: np.ndarray, ratees: np.ndarray
) -> Iterator[dict[str, Any]]:
    """A row for each method, best first, with its AUC, gap to the best AUC and log-loss.

    All methods are tested on the same ratings, so a gap is more precise than either of its AUCs.
    """
    results = {name: auc_and_influence(said.score, good) for name, said in predictions.items()}
    ranking = sorted(results, key=lambda name: -results[name][0])
    best, best_influence = results[ranking[0]]
    for name in ranking:
        (auc, influence), chance = results[name], predictions[name].chance
        margin = _Z * standard_error(influence, raters, ratees)
        gap_margin = _Z * standard_error(best_influence - influence, raters, ratees)
        yield {
            "method": name,
            "auc": auc,
            "auc_low": max(0.0, auc - margin),
            "auc_high": min(1.0, auc + margin),
            "gap": best - auc,
            "gap_low": best - auc - gap_margin,
            "gap_high": best - auc + gap_margin,
            "beyond_noise": best - auc > gap_margin,
            "log_loss": np.nan if chance is None else _log_loss(chance, good),
        }


def _log_loss(chance: Floats | float, good: np.ndarray) -> float:
    """The mean of −ln P(the true sign). Chances are kept off 0 and 1, so that it is finite."""
    return float(-np.log(uncertain(np.where(good, chance, 1 - chance))).mean())
