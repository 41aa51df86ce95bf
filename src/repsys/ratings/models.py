"""Fitting each model to a matrix of signs, with one kind of result for all of them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.special import expit, logit

from repsys.inference.constants import EM_START_P, EM_START_Q, LOG_ODDS_TIE
from repsys.inference.sequential.directed import DirectedModel
from repsys.inference.sequential.em import Fit, fit
from repsys.inference.sequential.identification import is_identified
from repsys.inference.sequential.likelihoods import Model, PaperModel, uncertain
from repsys.inference.sequential.network import GIVEN, RECEIVED, Network, connect
from repsys.inference.sequential.roles import SWEEPS, Roles, fit_roles
from repsys.inference.trust import trust_weights
from repsys.ratings.options import InferOptions
from repsys.support import progress
from repsys.support.arrays import Floats, Integers
from repsys.support.errors import InputError

_FLAT = 0.1  # If all entities' log odds lie within this range, the fit tells nobody apart.


@dataclass(frozen=True)
class Fitted:
    """A fitted model, and what it says of each entity."""

    signs: csr_array  # the ratings, with a row for each rater and a column for each ratee
    log_odds: Floats  # of each entity's being reliable
    model: Model | Roles
    columns: dict[str, Floats]  # the columns that only this model adds to the table
    summary: dict[str, Any]  # the keys that the model adds to the summary
    warnings: list[str]

    def predict(self, raters: np.ndarray, ratees: np.ndarray) -> Floats:
        """For each pair, the chance that the rater would rate the ratee positively."""
        if isinstance(self.model, Roles):
            context = self.signs[ratees, raters] + 1  # The reverse rating's sign, as an index.
            return self.model.chance(raters, ratees, context)
        rater, ratee = (_class_beliefs(self.log_odds[i]) for i in (raters, ratees))
        return (rater @ self.model.table * ratee).sum(axis=1)

    def approval(self) -> Floats:
        """For each entity, the chance that the giver of a random rating would rate it well."""
        if isinstance(self.model, Roles):
            return self.model.approval
        beliefs = _class_beliefs(self.log_odds)
        typical_rater = np.average(beliefs, axis=0, weights=abs(self.signs).sum(axis=1))
        return beliefs @ (typical_rater @ self.model.table)


def _class_beliefs(log_odds: Floats) -> Floats:
    """The chances of being reliable and of being unreliable, with shape (entities, 2)."""
    return expit(np.outer(log_odds, [1, -1]))


def fit_model(signs: csr_array, options: InferOptions, trusted: Integers | None = None) -> Fitted:
    """Fit `options.model`. `trusted` holds the positions of the entities that the user trusts."""
    raters = np.repeat(np.arange(signs.shape[0], dtype=np.int32), np.diff(signs.indptr))
    network = connect(signs.shape[0], raters, signs.indices, signs.data)
    del raters  # This frees memory for BP.
    with progress.shown(f"{options.model} model"):
        if options.model == "roles":
            return _fit_roles(signs, network, options, trusted)
        return _fit_two_classes(signs, network, options)


def _fit_roles(
    signs: csr_array, network: Network, options: InferOptions, trusted: Integers | None
) -> Fitted:
    """Fit the roles model. An entity is reliable if its approval exceeds the positive share."""
    weights, trust, warnings = None, None, []
    if trusted is not None:
        weights = trust_weights(signs > 0, trusted)
        positive, negative = (weights @ is_so.sum(axis=1) for is_so in (signs > 0, signs < 0))
        if not positive + negative:
            raise InputError("the trusted entities rated nobody, so they vouch for nobody")
        if min(positive, negative) < 1:
            warnings.append(
                "the trusted, and those whom they vouch for, gave ratings of hardly more than one "
                "sign, so the results say little; trust more entities"
            )
        trust = {"trusted": len(trusted), "weight": (positive + negative) / signs.count_nonzero()}
    sweeps = min(SWEEPS, options.max_sweeps)
    roles = fit_roles(network, weights, sweeps)
    log_odds = logit(uncertain(roles.approval)) - logit(roles.positive_share)
    log_odds[abs(log_odds) < LOG_ODDS_TIE] = 0
    if np.ptp(log_odds) < _FLAT:
        warnings.append(
            "the roles model gives every entity about the same approval, so the signs mean little; "
            "there may be too few ratings, or two camps of which neither is liked better"
        )
    columns = {"approval": roles.approval} | ({} if weights is None else {"weight": weights})
    summary = dict.fromkeys(["p", "table", "q", "free_energy", "converged", "identified"]) | {
        "model": "roles",
        "learnt": ["roles"],
        "sweeps": sweeps,
        "positive_share": roles.positive_share,
        "trust": trust,
    }
    return Fitted(signs, log_odds, roles, columns, summary, warnings)


def _fit_two_classes(signs: csr_array, network: Network, options: InferOptions) -> Fitted:
    """Fit the paper's model or the directed one, learning the parameters that are not given."""
    p = EM_START_P if options.p is None else options.p
    q = EM_START_Q if options.q is None else options.q
    is_paper = options.model == "paper"
    start = PaperModel(p, q) if is_paper else DirectedModel(PaperModel(p, q).table, q)
    learn = {"learn_ratings": options.p is None, "learn_q": options.q is None}
    result = fit(
        network,
        start,
        **learn,
        damping=options.damping,
        max_sweeps=options.max_sweeps,
        report=progress.report,
    )
    model, identified = result.model, is_identified(network, result, **learn)
    unknown = {"p" if is_paper else "table": options.p is None, "q": options.q is None}
    summary = {
        "model": options.model,
        "p": model.p if isinstance(model, PaperModel) else None,
        "table": model.table.tolist() if isinstance(model, DirectedModel) else None,
        "q": model.q,
        "learnt": [name for name, learnt in unknown.items() if learnt],
        "free_energy": result.free_energy,
        "sweeps": result.sweeps,
        "converged": result.converged,
        "identified": identified,
    }
    doubts = _doubts(network, result, identified, options)
    return Fitted(signs, result.log_odds, model, {}, summary, doubts)


def _doubts(network: Network, result: Fit, identified: bool, options: InferOptions) -> list[str]:
    """The warnings about a fit of two classes."""
    doubts = []
    if not result.converged:
        doubts.append(
            "BP did not converge, so the results are those of its last sweep; "
            "try --damping 0.5 or a higher --max-sweeps"
        )
    if not identified:
        remedy = "fix --p and --q" if options.model == "paper" else "use --model paper"
        doubts.append(
            "the data cannot identify the parameters: independent coin tosses explain the "
            f"ratings about as well, so do not trust the probabilities; add ratings, or {remedy}"
        )
    # The standard error of a share near ½ is 1/(2√n), so this allows two of them.
    balanced = abs(result.model.q - 0.5) < network.size**-0.5
    if identified and balanced and options.q is None and options.model == "paper":
        doubts.append(
            "the two camps are about equally large, so the data cannot identify which is the "
            "reliable one: every reputation may be reversed"
        )
    if options.model == "directed" and not network.pairs_by_kind()[GIVEN != RECEIVED].any():
        doubts.append(
            "every rating is returned with the same sign, but the directed model takes the two "
            "as independent evidence; use --model paper"
        )
    if options.q == 0.5 and not result.log_odds.any():
        doubts.append("every entity is a tie: at q = 0.5 nothing says which camp is reliable")
    return doubts
