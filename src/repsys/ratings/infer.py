"""Reputations from a table of ratings."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from repsys.errors import InputError
from repsys.inference.sequential.em import Fit, fit
from repsys.inference.sequential.identification import is_identified
from repsys.inference.sequential.likelihoods import DirectedModel, Model, PaperModel
from repsys.inference.sequential.network import GIVEN, RECEIVED, Network, connect
from repsys.ratings.arcs import Arcs, collect_arcs
from repsys.ratings.lookalikes import doubts_about
from repsys.ratings.options import InferOptions
from repsys.ratings.reading import Source, blaming, read_records
from repsys.ratings.scoring import locate, read_labels, score
from repsys.validation import validate

# EM leaves a confident start faster than a timid one, and q = ½ is a fixed point of BP.
_START_P, _START_Q = 0.9, 0.6


@dataclass(frozen=True)
class Reputations:
    """What `infer` found. docs/ratings.md lists the columns and the keys."""

    table: pd.DataFrame  # a row per entity
    summary: dict[str, Any]  # what was read and learnt; JSON can hold it


def infer(source: Source, *, labels: Source | None = None, **options: Any) -> Reputations:
    """Infer how reliable each entity is from rows of rater, ratee and rating.

    `source` and `labels` are DataFrames or paths. The options are the fields of
    `repsys.ratings.options.InferOptions`, such as model, p, q, neutral and undirected.
    Raises InputError for input that cannot be used. Doubts go to summary["warnings"].
    """
    settings = validate(InferOptions, options)
    with blaming(source, "ratings"):
        arcs, summary, warnings = _read(source, settings)
    if labels is not None:
        with blaming(labels, "labels"):
            truth = read_labels(labels, settings, warnings)
            positions = locate(truth, arcs.entities)

    entities, baselines = arcs.entities, arcs.baselines()
    network = connect(len(entities), arcs.raters, arcs.ratees, arcs.signs)
    del arcs  # BP needs the memory
    learn = {"learn_ratings": settings.p is None, "learn_q": settings.q is None}
    result = fit(
        network, _start(settings), **learn, damping=settings.damping, max_sweeps=settings.max_sweeps
    )
    identified = is_identified(network, result, **learn)

    estimates = {
        "entity": entities.to_pandas(),
        "reputation": np.sign(result.log_odds).astype(np.int8),
        "probability": expit(result.log_odds),
        "log_odds": result.log_odds,
    }
    table = pd.concat([pd.DataFrame(estimates, copy=False), baselines], axis=1)
    summary |= _parameters(result.model, settings) | {
        "free_energy": result.free_energy,
        "sweeps": result.sweeps,
        "converged": result.converged,
        "identified": identified,
        "scores": None if labels is None else score(table, truth, positions, settings.neutral),
        "warnings": warnings + _doubts(network, result, identified, settings),
    }
    return Reputations(table, summary)


def _read(source: Source, settings: InferOptions) -> tuple[Arcs, dict[str, Any], list[str]]:
    roles = {"rater": settings.rater, "ratee": settings.ratee, "rating": settings.rating}
    records = read_records(source, roles, settings)
    undirected = settings.undirected or records.symmetric
    arcs = collect_arcs(records, neutral=settings.neutral, undirected=undirected)
    warnings = records.warnings + doubts_about(arcs.entities)
    if not arcs.signs.any():
        raise InputError(f"every rating is a self-rating or neutral ({settings.neutral:g})")
    if not (arcs.counts["positive"] and arcs.counts["negative"]):
        problem = _one_sided(arcs, records.columns[-1])
        if settings.p is None or settings.q is None:  # nothing could be learnt
            raise InputError(problem)
        warnings.append(problem)
    summary = {
        "columns": dict(zip(roles, records.columns, strict=True)),
        "undirected": undirected,
        "skipped_lines": records.skipped,
        **arcs.counts,
        "entities": len(arcs.entities),
    }
    return arcs, summary, warnings


def _one_sided(arcs: Arcs, column: str) -> str:
    low, high = arcs.values.min(), arcs.values.max()
    missing = "negative" if arcs.counts["positive"] else "positive"
    advice = f"--neutral {(low + high) / 2:g}" if low < high else "--neutral"
    return (
        f"no rating is {missing}: {column} runs from {low:g} to {high:g}. "
        f"For a scale such as stars, give its middle with {advice}"
    )


def _start(settings: InferOptions) -> Model:
    p = _START_P if settings.p is None else settings.p
    q = _START_Q if settings.q is None else settings.q
    if settings.model == "paper":
        return PaperModel(p, q)
    return DirectedModel(np.array([[p, 1 - p], [1 - p, p]]), q)


def _parameters(model: Model, settings: InferOptions) -> dict[str, Any]:
    is_paper = isinstance(model, PaperModel)
    unknown = {"p" if is_paper else "table": settings.p is None, "q": settings.q is None}
    return {
        "model": settings.model,
        "p": model.p if isinstance(model, PaperModel) else None,
        "table": model.table.tolist() if isinstance(model, DirectedModel) else None,
        "q": model.q,
        "learnt": [name for name, learnt in unknown.items() if learnt],
    }


def _doubts(network: Network, result: Fit, identified: bool, settings: InferOptions) -> list[str]:
    doubts = []
    if not result.converged:
        doubts.append(
            "BP did not converge, so the results are those of its last sweep; "
            "try --damping 0.5 or a higher --max-sweeps"
        )
    if not identified:
        remedy = "fix --p and --q" if settings.model == "paper" else "use --model paper"
        doubts.append(
            "the data cannot identify the parameters: independent coin tosses explain the "
            f"ratings about as well, so do not trust the probabilities; add ratings, or {remedy}"
        )
    balanced = abs(result.model.q - 0.5) < network.size**-0.5  # two standard errors
    if identified and balanced and settings.q is None and settings.model == "paper":
        doubts.append(
            "the two camps are about equally large, so the data cannot identify which is the "
            "reliable one: every reputation may be reversed"
        )
    if settings.model == "directed" and not network.pairs_by_kind()[GIVEN != RECEIVED].any():
        doubts.append(
            "every rating is returned with the same sign, but the directed model takes the two "
            "as independent evidence; use --model paper"
        )
    if settings.q == 0.5 and not result.log_odds.any():
        doubts.append("every entity is a tie: at q = 0.5 nothing says which camp is reliable")
    return doubts
