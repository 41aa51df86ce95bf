"""Claims on Sybil links and gangs, and on the block model that learns both."""

from typing import Any

from repsys.paper.claims.premise import ANY, Premise, at_least, at_most, between, one_of
from repsys.paper.claims.verdicts import AGREEMENT, THEORY_GAP, Differences, Finding, claim, gaps
from repsys.plotting.types import Table

_POINT: dict[str, Any] = {"p": 0.9, "q": 0.7}
_SIZE = at_least(3000)
_DEFEAT = 0.05  # A method is defeated if its error is this much above the least possible.
_EXCESS = "Its error above aware BP's"
_EVERY_ADVERSARY = one_of("liar", "random", "mimic", "stuffing", "badmouthing", "collusion", "gang")


def _sybils(mixing: Any, *methods: Any) -> list[Premise]:
    """A premise for each method, against Sybils who collude behind honest ratings."""
    given = _POINT | {"n": _SIZE, "adversary": "collusion", "mixing": mixing}
    return [Premise("simulate_sybils", **given, method=method) for method in methods]


def _beside_aware(study: str, method: str, **conditions: Any) -> list[Premise]:
    return [Premise(study, **conditions, method=name) for name in (method, "aware")]


def _defeated(cells: Table, aware: Table) -> Finding:
    excess = gaps(cells, aware, "error", "method")
    finding = Differences(excess.cells, excess.value - _DEFEAT, excess.error).always_positive()
    return finding._replace(predicate=excess.always_positive().predicate)


@claim(
    "Sybil links defeat learnt BP.",
    "ours",
    f"learnt BP's error − aware BP's − {_DEFEAT} > 0 in every cell",
    *_sybils(between(0.2, 0.5), "learnt", "aware"),
    quantity="For 0.2 ≤ μ ≤ 0.5, its error above aware BP's",
)
def sybils_defeat_learnt(learnt: Table, aware: Table) -> Finding:
    return _defeated(learnt, aware)


@claim(
    "A gang defeats learnt BP.",
    "ours",
    f"learnt BP's error − aware BP's − {_DEFEAT} > 0",
    *_beside_aware("simulate_sbm_adversaries", "learnt", **_POINT, n=_SIZE, adversary="gang"),
    quantity=_EXCESS,
)
def gang_defeats_learnt(learnt: Table, aware: Table) -> Finding:
    return _defeated(learnt, aware)


@claim(
    "Against Sybils, the block model does as well as if it had been told.",
    "ours",
    f"its error − aware BP's ≤ {AGREEMENT} at every μ",
    *_sybils(ANY, "sbm", "aware"),
    quantity="At p = 0.9, its error above aware BP's",
)
def sbm_withstands_sybils(sbm: Table, aware: Table) -> Finding:
    return gaps(sbm, aware, "error", "method").never_above(AGREEMENT)


@claim(
    "The block model does as well as aware BP against every named adversary.",
    "ours",
    f"the block model's error − aware BP's ≤ {AGREEMENT} in every cell",
    *_beside_aware(
        "simulate_sbm_adversaries", "sbm", **_POINT, n=_SIZE, adversary=_EVERY_ADVERSARY, mixing=ANY
    ),
    quantity="At p = 0.9, its error above aware BP's",
)
def sbm_withstands_every_adversary(sbm: Table, aware: Table) -> Finding:
    return gaps(sbm, aware, "error", "method").never_above(AGREEMENT)


_BOTH: dict[str, Any] = {"q": 0.7, "adversary": one_of("collusion", "gang"), "mixing": 0.5}
_FALLS_SHORT = "in some cell, its error − aware BP's > 0"


@claim(
    "Where the signal is weak, the block model falls short of aware BP.",
    "ours",
    _FALLS_SHORT,
    *_beside_aware("simulate_sbm_signal", "sbm", **_BOTH, p=between(0.5, 0.7), n=_SIZE),
    quantity=_EXCESS,
)
def sbm_needs_signal(sbm: Table, aware: Table) -> Finding:
    return gaps(sbm, aware, "error", "method").somewhere_positive()


@claim(
    "On a small network, the block model falls short of aware BP.",
    "ours",
    _FALLS_SHORT,
    *_beside_aware("simulate_sbm_size", "sbm", **_BOTH, p=0.9, n=at_most(300)),
    quantity=_EXCESS,
)
def sbm_needs_size(sbm: Table, aware: Table) -> Finding:
    return gaps(sbm, aware, "error", "method").somewhere_positive()


@claim(
    "Simulation matches theory under Sybil links.",
    "ours",
    f"|simulation − theory| ≤ {AGREEMENT} in every cell",
    *_sybils(ANY, "aware"),
    Premise("cavity_sybils", **_POINT, adversary="collusion", mixing=ANY, method="aware"),
    quantity=THEORY_GAP,
)
def sybil_theory(simulated: Table, theory: Table) -> Finding:
    return gaps(simulated, theory, "error").within(AGREEMENT)


@claim(
    "For μ ≥ 0.5, the block model ranks better than the usual defences, though they are told 1% of "
    "the reputations and it is told none.",
    "ours",
    "its ROC AUC − theirs > 0 in every cell",
    *_sybils(at_least(0.5), one_of("pretrusted", "sybilrank", "sybilbelief"), "sbm"),
    quantity="Its lead in ROC AUC",
)
def sbm_outranks_the_usual(usual: Table, sbm: Table) -> Finding:
    lead = gaps(usual, sbm, "auc", "method")
    return Differences(lead.cells, -lead.value, lead.error).always_positive()


@claim(
    "Where Sybils keep to themselves, SybilBelief ranks as well as the block model.",
    "ours",
    f"the block model's ROC AUC − SybilBelief's ≤ {AGREEMENT} in every cell",
    *_sybils(at_most(0.2), "sbm", "sybilbelief"),
    quantity="The block model's lead in ROC AUC",
)
def sybilbelief_keeps_up(sbm: Table, sybilbelief: Table) -> Finding:
    return gaps(sbm, sybilbelief, "auc", "method").never_above(AGREEMENT)
