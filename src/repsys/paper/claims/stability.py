"""Claims about the phases, and about how BP and the population converge."""

import math

from repsys.paper.claims.evidence import (
    Differences,
    Finding,
    NoData,
    Table,
    Verdict,
    by_size,
    claim,
    gaps,
    paired,
    verdict,
)

_PAPER_THRESHOLD = 0.8536
_RADIUS_GAP = 0.05
_RADIUS_AGREES = f"|R − exp(−λ/2)| ≤ {_RADIUS_GAP} in every cell, with λ by density evolution"
_STABLE = "the growth rate −λ is never > 0"


@claim("There is no glassy or mixed phase on Nishimori's line.", "4", _STABLE)
def stable_on_nishimori(cavity_plane: Table) -> Finding:
    return _never_grows(cavity_plane)


@claim("There is none at p = 1 either, whatever p̂.", "4", _STABLE)
def stable_without_noise(cavity_mismatch: Table) -> Finding:
    return _never_grows(cavity_mismatch[cavity_mismatch.p == 1])


@claim(
    "An over-optimistic p̂ brings a mixed phase.",
    "4",
    "some cells have m > 0 and −λ > 0, and all of them have p̂ > p",
)
def mixed_by_optimism(cavity_mismatch: Table) -> Finding:
    return _mixed_only_where(cavity_mismatch, "p_hat > p")


@claim(
    "An attack brings a mixed phase.",
    "6.2",
    "some cells have m > 0 and −λ > 0, and all of them have f > 0; for both attack models",
)
def mixed_by_attack(cavity_attack: Table, cavity_attack_models: Table) -> Finding:
    nodes = cavity_attack_models[cavity_attack_models.attack_model == "nodes"]
    by_edges, by_nodes = (_mixed_only_where(t, "attack > 0") for t in (cavity_attack, nodes))
    outcome = verdict(by_edges.verdict is by_nodes.verdict is Verdict.HOLDS)
    return Finding(outcome, f"Edges: {by_edges.measured}. Nodes: {by_nodes.measured}")


@claim(
    f"At q = 0.5 order sets in at p = {_PAPER_THRESHOLD}.",
    "4, 5",
    "root-finding meets a paramagnetic–ferromagnetic boundary within 0.001 of it",
)
def threshold(boundary_threshold: Table) -> Finding:
    search = boundary_threshold.iloc[0]
    phases = (search.phase_before, search.phase_after)
    close = abs(search.location - _PAPER_THRESHOLD) <= 1e-3
    measured = f"{' to '.join(phases)} at p = {search.location:.4f} ± 0.001"
    return Finding(verdict(close and phases == ("paramagnetic", "ferromagnetic")), measured)


@claim(
    "BP needs more iterations where the spectral radius R is larger.",
    "5",
    "on both planes, q ≠ 0.5, the rank correlation exceeds 0.8 by three standard errors",
)
def iterations_follow_radius(
    simulate_plane: Table, spectrum_plane: Table, simulate_mismatch: Table, spectrum_mismatch: Table
) -> Finding:
    planes = {
        "p × q": (simulate_plane, spectrum_plane),
        "p × p̂": (simulate_mismatch, spectrum_mismatch),
    }
    parts, lowest = [], 1.0
    for name, tables in planes.items():
        cells = paired(*tables).query("q != 0.5")
        if len(cells) < 20:
            raise NoData
        correlation = cells.iterations.corr(cells.radius, method="spearman")
        error = 1.06 * (1 - correlation**2) / math.sqrt(len(cells) - 3)  # by Fisher's z
        lowest = min(correlation - 3 * error, lowest)
        parts.append(f"{name}: {correlation:.3f} ± {error:.3f} over {len(cells)} cells")
    return Finding(verdict(lowest > 0.8), "; ".join(parts))


@claim("R follows exp(−λ/2), up to p = 0.9.", "5", _RADIUS_AGREES)
def radius_follows_decay(spectrum_sizes: Table, cavity_decay_rate: Table) -> Finding:
    return _radius_gaps(spectrum_sizes.query("p <= 0.9"), cavity_decay_rate).within(_RADIUS_GAP)


@claim("R follows exp(−λ/2) at higher p too, given a large enough graph.", "5", _RADIUS_AGREES)
def radius_at_high_signal(
    spectrum_sizes: Table, spectrum_large: Table, cavity_decay_rate: Table
) -> Finding:
    small, large = (
        _radius_gaps(table.query("p > 0.9"), cavity_decay_rate)
        for table in (spectrum_sizes, spectrum_large)
    )
    return by_size(small, large, _RADIUS_GAP)


@claim("Both starts of the population give the same result.", "B", "no cell's error differs")
def starts_agree(cavity_ordered: Table, cavity_mismatch: Table) -> Finding:
    return gaps(cavity_ordered, cavity_mismatch, "error").within()


@claim(
    "Population dynamics and density evolution agree.",
    "ours",
    "the errors differ by at most 0.002 in every cell of the attack plane",
)
def solvers_agree(cavity_attack: Table, cavity_attack_models: Table) -> Finding:
    edges = cavity_attack_models[cavity_attack_models.attack_model == "edges"]
    return gaps(cavity_attack, edges, "error").within(0.002)


def _radius_gaps(simulated: Table, theory: Table) -> Differences:
    cells = paired(simulated[simulated.n == simulated.n.min()], theory[theory.solver == "density"])
    return Differences(cells, cells.radius - math.e ** (-cells.decay_rate / 2), cells.radius_se)


def _growth(cells: Table) -> Differences:
    return Differences(cells, -cells.decay_rate, cells.decay_rate_se)


def _never_grows(cells: Table) -> Finding:
    growth = _growth(cells)
    finding = growth.never_above()
    surely_decays = (growth.value + growth.margin < 0).all()  # then wide margins hide nothing
    return Finding(Verdict.HOLDS if surely_decays else finding.verdict, finding.measured)


def _mixed_only_where(cells: Table, expected: str) -> Finding:
    growth = _growth(cells)
    mixed = cells[growth.above() & (cells.phase == "mixed")]
    elsewhere = len(mixed) - len(mixed.query(expected))
    measured = (
        f"{len(mixed)} of {len(cells)} cells mixed, {elsewhere} of them elsewhere; "
        f"largest −λ {growth.describe(growth.value.idxmax())}"
    )
    return Finding(verdict(len(mixed) and not elsewhere), measured)


CLAIMS = [
    stable_on_nishimori,
    stable_without_noise,
    mixed_by_optimism,
    mixed_by_attack,
    threshold,
    iterations_follow_radius,
    radius_follows_decay,
    radius_at_high_signal,
    starts_agree,
    solvers_agree,
]
