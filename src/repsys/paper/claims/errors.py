"""The paper's claims about the estimation error."""

import math
from typing import Any

from repsys.paper.claims.premise import (
    ANY,
    BIASED,
    LARGE,
    UPPER_HALF,
    NoData,
    Premise,
    above,
    at_least,
    at_most,
    between,
    unlike,
)
from repsys.paper.claims.verdicts import (
    AGREEMENT,
    THEORY_GAP,
    Differences,
    Finding,
    all_of,
    by_size,
    claim,
    exceeds,
    gaps,
)
from repsys.plotting.rows import parameters
from repsys.plotting.types import Table
from repsys.theory.limits import UNSTABLE_PHASES

_AGREES = f"|simulation − theory| ≤ {AGREEMENT} in every cell where the theory is stable"
_CURVES: dict[str, Any] = {"q": between(0.6, 0.8), "n": at_least(100)}
_LATTICE: dict[str, Any] = {"q": 0.7, "topology": "lattice", "degree": 4, "n": at_least(100)}
_NODES: dict[str, Any] = {"q": BIASED, "attack_model": "nodes"}
_LEARNING: dict[str, Any] = {"q": 0.6, "p_hat": UPPER_HALF, "n": at_least(1000)}


@claim(
    "The majority rule's error is given by the binomial formula.",
    "3",
    "no cell differs",
    Premise("simulate_curves", p=ANY, q=ANY, degree=ANY, n=at_least(100)),
    quantity="The gap between the simulated error and the formula",
)
def majority_formula(cells: Table) -> Finding:
    gap = cells.majority_error - cells.majority_formula
    return Differences(cells, gap, cells.majority_error_se).within()


@claim(
    "At low p the majority rule does worse than trusting everybody.",
    "3",
    "error − (1 − q) > 0 in every cell",
    Premise("simulate_curves", p=between(0.5, 0.55), **_CURVES),
    quantity="The rule's error minus that of trusting everybody",
)
def majority_at_low_signal(cells: Table) -> Finding:
    excess = cells.majority_error - (1 - cells.q)
    return Differences(cells, excess, cells.majority_error_se).always_positive()


@claim(
    "BP beats the majority rule.",
    "3",
    "the rule's error − BP's > 0 in every cell",
    Premise("simulate_curves", p=UPPER_HALF, **_CURVES),
    quantity="The error that BP saves",
    figure="fig04_bp_against_majority",
)
def bp_beats_majority(cells: Table) -> Finding:
    gain = cells.majority_error - cells.error
    return Differences(cells, gain, cells.error_se, cells.majority_error_se).always_positive()


def _simulations(study: str, **conditions: Any) -> tuple[Premise, Premise]:
    """The premises of a study at the paper's size, and of the coarser study `…_large`."""
    return Premise(study, **conditions), Premise(f"{study}_large", **conditions, n=LARGE)


def _agreement(small: Table, large: Table, theory: Table, *apart: str) -> Finding:
    """Compare the simulated errors at both sizes with the theory, where the theory is stable."""
    theory = theory[~theory.phase.isin(UNSTABLE_PHASES)]  # the paper itself doubts it there
    at_small, at_large = (gaps(cells, theory, "error", *apart) for cells in (small, large))
    return by_size(at_small, at_large, AGREEMENT)


@claim(
    "Simulation matches theory on Nishimori's line.",
    "4",
    _AGREES,
    *_simulations("simulate_plane", p=UPPER_HALF, q=BIASED),
    Premise("cavity_plane", p=UPPER_HALF, q=BIASED),
    quantity=THEORY_GAP,
    figure="fig07_cavity_plane",
)
def nishimori(small: Table, large: Table, theory: Table) -> Finding:
    return _agreement(small, large, theory)


@claim(
    "Simulation matches theory when p̂ ≠ p.",
    "4",
    _AGREES,
    *_simulations("simulate_mismatch", p=UPPER_HALF, q=BIASED, p_hat=unlike("p")),
    Premise("cavity_mismatch", p=UPPER_HALF, q=BIASED, p_hat=unlike("p")),
    quantity=THEORY_GAP,
    figure="fig06_simulated_mismatch",
)
def mismatch(small: Table, large: Table, theory: Table) -> Finding:
    return _agreement(small, large, theory)


@claim(
    "Simulation matches theory for other mean degrees.",
    "6.1",
    _AGREES,
    *_simulations("simulate_degree", p=UPPER_HALF, q=BIASED, degree=unlike(3)),
    Premise("cavity_degree", p=UPPER_HALF, q=BIASED, degree=unlike(3)),
    quantity=THEORY_GAP,
)
def degrees(small: Table, large: Table, theory: Table) -> Finding:
    return _agreement(small, large, theory)


@claim(
    "The paper's attack equation (noisy edges) describes its simulation (noisy nodes).",
    "6.2",
    _AGREES,
    *_simulations("simulate_attack", p=UPPER_HALF, attack=above(0), **_NODES),
    Premise("cavity_attack", p=UPPER_HALF, q=BIASED, attack=above(0), attack_model="edges"),
    quantity=THEORY_GAP,
)
def attack(small: Table, large: Table, theory: Table) -> Finding:
    return _agreement(small, large, theory, "attack_model")


@claim(
    "An equation with two node types describes the simulation of noisy nodes.",
    "ours",
    _AGREES,
    *_simulations("simulate_attack", p=UPPER_HALF, attack=above(0), **_NODES),
    Premise("cavity_attack_models", p=UPPER_HALF, attack=above(0), **_NODES),
    quantity=THEORY_GAP,
)
def attack_by_nodes(small: Table, large: Table, theory: Table) -> Finding:
    return _agreement(small, large, theory)


@claim(
    "The error rises with the noisy share f.",
    "6.2",
    "no fall from one f to the next, and at p ≥ 0.9 a rise from f = 0 to every f ≥ 0.3",
    Premise("simulate_attack", p=UPPER_HALF, q=0.7, attack=at_most(0.5)),
    Premise("simulate_attack", p=at_least(0.9), q=0.7, attack=between(0.3, 0.5)),
    quantity="The rise in the error from f = 0 to f ≥ 0.3, at p ≥ 0.9,",
)
def error_rises_with_attack(cells: Table, attacked: Table) -> Finding:
    cells = cells.sort_values("attack")
    others = [name for name in parameters(cells) if name != "attack"]
    before = cells.groupby(others, dropna=False)[["error", "error_se"]].shift()
    falls = Differences(cells, before.error - cells.error, before.error_se, cells.error_se)
    rises = gaps(attacked, cells[cells.attack == 0], "error", "attack")
    fall = falls.never_above().about("The fall in the error from one f to the next")
    return all_of(Rises=rises.always_positive(), Falls=fall)


@claim(
    "On the square lattice the error stays below 1 − q.",
    "6.1",
    "error − (1 − q) is never > 0",
    Premise("simulate_lattice", p=UPPER_HALF, **_LATTICE),
    quantity="BP's error minus that of trusting everybody",
)
def lattice_beats_prior(cells: Table) -> Finding:
    return Differences(cells, cells.error - (1 - cells.q), cells.error_se).never_above()


@claim(
    "On the square lattice the error vanishes as p → 1.",
    "6.1",
    "error ≤ 0.001",
    Premise("simulate_lattice", p=1, **_LATTICE),
    quantity="The error at p = 1",
)
def lattice_error_vanishes(cells: Table) -> Finding:
    return Differences(cells, cells.error, cells.error_se).never_above(0.001)


@claim(
    "Expectation maximisation removes most of the penalty for a wrong p̂ (figure 6).",
    "7",
    "over all cells, of low and high p, the share removed exceeds ½ by three standard errors",
    Premise("learn_mismatch", p=between(0.6, 0.75), **_LEARNING),
    Premise("learn_mismatch", p=above(0.75), **_LEARNING),
    quantity="The share of the penalty that is removed",
)
def learning_removes_penalty(low: Table, high: Table) -> Finding:
    count = len(low) + len(high)
    penalty, residual = (sum([*low[name], *high[name]]) / count for name in ("penalty", "residual"))
    penalty_se, residual_se = (
        math.hypot(*low[name], *high[name]) / count for name in ("penalty_se", "residual_se")
    )
    if penalty <= 3 * penalty_se:
        raise NoData("the cells show no penalty to remove")
    removed = 1 - residual / penalty
    error = math.hypot(residual_se, residual / penalty * penalty_se) / penalty
    measured = (
        f"the mean penalty falls from {penalty:.4f} ± {penalty_se:.4f} to {residual:.4f} ± "
        f"{residual_se:.4f}: {removed:.0%} ± {error:.0%} removed, in {count} cells at "
        f"n = {low.n.min():,}"
    )
    return Finding(exceeds(removed, error, 0.5), measured, f"is {removed:.0%} ± {error:.0%}")
