"""Claims about the estimation error."""

from repsys.paper.claims.evidence import (
    Differences,
    Finding,
    NoData,
    Table,
    Verdict,
    by_size,
    claim,
    gaps,
    verdict,
)
from repsys.theory.limits import UNSTABLE_PHASES

AGREEMENT = 0.005
_AGREES = (
    f"|simulation − theory| ≤ {AGREEMENT} in every cell where the theory is stable and q ≠ 0.5"
)


@claim("The majority rule's error is given by the binomial formula.", "3", "no cell differs")
def majority_formula(simulate_curves: Table) -> Finding:
    cells = simulate_curves
    gap = cells.majority_error - cells.majority_formula
    return Differences(cells, gap, cells.majority_error_se).within()


@claim(
    "At low p the majority rule does worse than trusting everybody.",
    "3",
    "error − (1 − q) > 0 at the lowest p, for each q",
)
def majority_at_low_signal(simulate_curves: Table) -> Finding:
    cells = simulate_curves[simulate_curves.p == simulate_curves.p.min()]
    excess = cells.majority_error - (1 - cells.q)
    return Differences(cells, excess, cells.majority_error_se).always_positive()


@claim("BP beats the majority rule.", "3", "the rule's error − BP's > 0 in every cell")
def bp_beats_majority(simulate_curves: Table) -> Finding:
    cells = simulate_curves
    gain = cells.majority_error - cells.error
    return Differences(cells, gain, cells.error_se, cells.majority_error_se).always_positive()


@claim("Simulation matches theory on Nishimori's line.", "4", _AGREES)
def nishimori(simulate_plane: Table, simulate_plane_large: Table, cavity_plane: Table) -> Finding:
    return _agreement(simulate_plane, simulate_plane_large, cavity_plane)


@claim("Simulation matches theory when p̂ ≠ p.", "4", _AGREES)
def mismatch(
    simulate_mismatch: Table, simulate_mismatch_large: Table, cavity_mismatch: Table
) -> Finding:
    return _agreement(simulate_mismatch, simulate_mismatch_large, cavity_mismatch)


@claim("Simulation matches theory for each mean degree.", "6.1", _AGREES)
def degrees(simulate_degree: Table, simulate_degree_large: Table, cavity_degree: Table) -> Finding:
    return _agreement(simulate_degree, simulate_degree_large, cavity_degree)


@claim(
    "The paper's attack equation (noisy edges) describes its simulation (noisy nodes).",
    "6.2",
    _AGREES,
)
def attack(simulate_attack: Table, simulate_attack_large: Table, cavity_attack: Table) -> Finding:
    return _agreement(simulate_attack, _noisy_nodes(simulate_attack_large), cavity_attack)


@claim("An equation with two node types describes that simulation.", "ours", _AGREES)
def attack_by_nodes(
    simulate_attack: Table, simulate_attack_large: Table, cavity_attack_models: Table
) -> Finding:
    large, theory = _noisy_nodes(simulate_attack_large), _noisy_nodes(cavity_attack_models)
    return _agreement(simulate_attack, large, theory)


@claim(
    "The error rises with the noisy share f.",
    "6.2",
    "no fall from one f to the next, and a rise from the first to the last at the highest p",
)
def error_rises_with_attack(simulate_attack: Table) -> Finding:
    cells = simulate_attack.sort_values("attack")
    before = cells.groupby(["p", "q", "n"])[["error", "error_se"]].shift().dropna()
    after = cells.loc[before.index]
    falls = Differences(after, before.error - after.error, before.error_se, after.error_se)
    top = cells[cells.p == cells.p.max()]
    first, last = top.iloc[0], top.tail(1)
    rise = Differences(last, last.error - first.error, last.error_se, first.error_se)
    finding = falls.never_above()
    outcome = finding.verdict if rise.above().all() else Verdict.FAILS
    return Finding(outcome, f"Falls: {finding.measured}. Rise: {rise.describe(last.index[0])}")


@claim("On the square lattice the error stays below 1 − q.", "6.1", "error − (1 − q) is never > 0")
def lattice_beats_prior(simulate_lattice: Table) -> Finding:
    cells = simulate_lattice
    return Differences(cells, cells.error - (1 - cells.q), cells.error_se).never_above()


@claim("On the square lattice the error vanishes as p → 1.", "6.1", "error ≤ 0.001 at p = 1")
def lattice_error_vanishes(simulate_lattice: Table) -> Finding:
    cells = simulate_lattice[simulate_lattice.p == 1]
    return Differences(cells, cells.error, cells.error_se).never_above(0.001)


@claim(
    "Expectation maximisation removes most of the penalty for a wrong p̂ (figure 6).",
    "7",
    "over all cells, the share removed exceeds ½ by three standard errors",
)
def learning_removes_penalty(learn_mismatch: Table) -> Finding:
    cells = learn_mismatch
    penalty, residual = cells.penalty.mean(), cells.residual.mean()
    penalty_se, residual_se = (
        (cells[name] ** 2).sum() ** 0.5 / len(cells) for name in ("penalty_se", "residual_se")
    )
    if penalty <= 3 * penalty_se:
        raise NoData
    removed = 1 - residual / penalty
    error = (residual_se**2 + (residual / penalty * penalty_se) ** 2) ** 0.5 / penalty
    measured = (
        f"the mean penalty falls from {penalty:.4f} ± {penalty_se:.4f} to {residual:.4f} ± "
        f"{residual_se:.4f}: {removed:.0%} ± {error:.0%} removed, in {len(cells)} cells at "
        f"n = {cells.n.min():,}"
    )
    decided = abs(removed - 0.5) > 3 * error
    return Finding(verdict(removed > 0.5) if decided else Verdict.UNKNOWN, measured)


def _agreement(small: Table, large: Table, theory: Table) -> Finding:
    # At q = 0.5 BP never leaves zero, and the paper itself doubts the theory where it is unstable.
    theory = theory[(theory.q != 0.5) & ~theory.phase.isin(UNSTABLE_PHASES)]
    return by_size(gaps(small, theory, "error"), gaps(large, theory, "error"), AGREEMENT)


def _noisy_nodes(table: Table) -> Table:
    return table[table.attack_model == "nodes"]


CLAIMS = [
    majority_formula,
    majority_at_low_signal,
    bp_beats_majority,
    nishimori,
    mismatch,
    degrees,
    attack,
    attack_by_nodes,
    error_rises_with_attack,
    lattice_beats_prior,
    lattice_error_vanishes,
    learning_removes_penalty,
]
