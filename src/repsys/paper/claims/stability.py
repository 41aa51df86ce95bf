"""The paper's claims about the phases, and about how BP and the population converge."""

import math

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
)
from repsys.paper.claims.verdicts import (
    Differences,
    Finding,
    Verdict,
    all_of,
    by_size,
    claim,
    exceeds,
    gaps,
    verdict,
)
from repsys.plotting.rows import paired
from repsys.plotting.types import Table

_PAPER_THRESHOLD = 0.8536
_RADIUS_GAP = 0.05
_RADIUS_AGREES = f"|R − exp(−λ/2)| ≤ {_RADIUS_GAP} in every cell"
_RATES = Premise("cavity_decay_rate", p=UPPER_HALF, q=0.6, solver="density")
_STABLE = "the growth rate −λ is never > 0"
_GROWTH = "The growth rate of a perturbation"
_FEWEST_FOR_RANKS = 20


@claim(
    "There is no glassy or mixed phase on Nishimori's line.",
    "4",
    _STABLE,
    Premise("cavity_plane", p=UPPER_HALF, q=UPPER_HALF, degree=at_least(2), start=ANY),
    quantity=_GROWTH,
)
def stable_on_nishimori(cells: Table) -> Finding:
    return _never_grows(cells)


@claim(
    "There is no glassy or mixed phase at p = 1, whatever p̂.",
    "4",
    _STABLE,
    Premise("cavity_mismatch", p=1, q=BIASED, p_hat=UPPER_HALF, start=ANY),
    quantity=_GROWTH,
)
def stable_without_noise(cells: Table) -> Finding:
    return _never_grows(cells)


@claim(
    "An over-optimistic p̂ brings a mixed phase.",
    "4",
    "some cells with p̂ well above p have m > 0 and −λ > 0, and none with p̂ ≤ p has −λ > 0",
    Premise("cavity_mismatch", p=between(0.6, 0.8), q=0.6, p_hat=between(0.94, 0.99)),
    Premise("cavity_mismatch", p=UPPER_HALF, q=0.6, p_hat=at_most("p")),
    quantity=_GROWTH,
)
def mixed_by_optimism(optimistic: Table, cautious: Table) -> Finding:
    return all_of(Optimistic=_some_mixed(optimistic), Cautious=_never_grows(cautious))


@claim(
    "An attack brings a mixed phase.",
    "6.2",
    "with either attack some cells have m > 0 and −λ > 0, and none with f = 0 has −λ > 0",
    Premise("cavity_attack", p=between(0.975, 0.99), q=0.7, attack=between(0.4, 0.5)),
    Premise("cavity_attack_models", p=1, q=0.7, attack=between(0.4, 0.5), attack_model="nodes"),
    Premise("cavity_attack", p=UPPER_HALF, q=0.7, attack=0),
    quantity=_GROWTH,
)
def mixed_by_attack(edges: Table, nodes: Table, calm: Table) -> Finding:
    return all_of(Edges=_some_mixed(edges), Nodes=_some_mixed(nodes), Unattacked=_never_grows(calm))


@claim(
    f"At q = 0.5 order sets in at p = {_PAPER_THRESHOLD}.",
    "4, 5",
    "root-finding meets a paramagnetic–ferromagnetic boundary within 0.001 of it",
    Premise("boundary_threshold", p=between(0.5, 0.8), q=0.5, along="nishimori", until=above(0.9)),
    quantity="The boundary",
    figure="fig07_cavity_plane",
)
def threshold(searches: Table) -> Finding:
    worst = searches.loc[(searches.location - _PAPER_THRESHOLD).abs().idxmax()]
    phases = (worst.phase_before, worst.phase_after)
    close = abs(worst.location - _PAPER_THRESHOLD) <= 1e-3
    measured = f"{' to '.join(phases)} at p = {worst.location:.4f} ± 0.001"
    holds = close and phases == ("paramagnetic", "ferromagnetic")
    return Finding(verdict(holds), measured, f"from {measured.replace(' at ', ' lies at ')}")


@claim(
    "BP needs more iterations where the spectral radius R is larger.",
    "5",
    "on both planes the rank correlation exceeds 0.8 by three standard errors",
    *(Premise(f"{kind}_plane", p=UPPER_HALF, q=BIASED) for kind in ("simulate", "spectrum")),
    *(
        Premise(f"{kind}_mismatch", p=UPPER_HALF, q=BIASED, p_hat=UPPER_HALF)
        for kind in ("simulate", "spectrum")
    ),
    quantity="The rank correlation of the iterations with R",
    figure="fig09_spectral_radius",
)
def iterations_follow_radius(*planes: Table) -> Finding:
    return all_of(Plane=_ranks_agree(*planes[:2]), Mismatch=_ranks_agree(*planes[2:]))


@claim(
    "R follows exp(−λ/2), up to p = 0.9.",
    "5",
    _RADIUS_AGREES,
    Premise("spectrum_sizes", p=between(0.5, 0.9), q=0.6),
    _RATES,
    quantity="The gap between R and exp(−λ/2)",
)
def radius_follows_decay(simulated: Table, theory: Table) -> Finding:
    return _radius_gaps(simulated, theory).within(_RADIUS_GAP)


@claim(
    "R follows exp(−λ/2) at higher p too, given a large enough graph.",
    "5",
    _RADIUS_AGREES,
    Premise("spectrum_sizes", p=above(0.9), q=0.6),
    Premise("spectrum_large", p=above(0.9), q=0.6, n=LARGE),
    _RATES,
    quantity="The gap between R and exp(−λ/2)",
)
def radius_at_high_signal(small: Table, large: Table, theory: Table) -> Finding:
    return by_size(_radius_gaps(small, theory), _radius_gaps(large, theory), _RADIUS_GAP)


@claim(
    "Both starts of the population give the same result.",
    "B",
    "no cell's error differs",
    Premise(
        "cavity_ordered",
        p=UPPER_HALF,
        q=BIASED,
        p_hat=UPPER_HALF,
        solver="population",
        start="ordered",
    ),
    Premise("cavity_mismatch", p=UPPER_HALF, q=BIASED, p_hat=UPPER_HALF, solver="population"),
    quantity="The gap between their errors",
)
def starts_agree(ordered: Table, random: Table) -> Finding:
    return gaps(ordered, random, "error", "start").within()


@claim(
    "Population dynamics and density evolution agree.",
    "ours",
    "the errors differ by at most 0.002 in every cell",
    Premise("cavity_attack", p=UPPER_HALF, q=BIASED, attack=ANY, solver="population"),
    Premise("cavity_attack_models", p=UPPER_HALF, q=BIASED, attack=ANY, solver="density"),
    quantity="The gap between their errors",
    figure="extra_attack_models",
)
def solvers_agree(population: Table, density: Table) -> Finding:
    return gaps(population, density, "error").within(0.002)


def _radius_gaps(simulated: Table, theory: Table) -> Differences:
    """The simulated spectral radius R minus the theory's, which is exp(−λ/2)."""
    predicted = theory.assign(radius=math.e ** (-theory.decay_rate / 2), radius_se=0.0)
    return gaps(simulated, predicted, "radius")


def _ranks_agree(simulated: Table, spectra: Table) -> Finding:
    """Whether the rank correlation of BP's iterations with the spectral radius exceeds 0.8."""
    cells = paired(simulated, spectra)
    if min(cells.iterations.nunique(), cells.radius_other.nunique()) < _FEWEST_FOR_RANKS:
        raise NoData(f"the studies compared have fewer than {_FEWEST_FOR_RANKS} cells in common")
    correlation = cells.iterations.rank().corr(cells.radius_other.rank())
    error = 1.06 * (1 - correlation**2) / math.sqrt(len(cells) - 3)  # by Fisher's z
    measured = f"{correlation:.3f} ± {error:.3f} over {len(cells)} cells"
    return Finding(exceeds(correlation, error, 0.8), measured, f"is {measured}")


def _growth(cells: Table) -> Differences:
    """The growth rate −λ of a perturbation, which is positive where the solution is unstable."""
    return Differences(cells, -cells.decay_rate, cells.decay_rate_se)


def _never_grows(cells: Table) -> Finding:
    """Holds if a perturbation grows in no cell."""
    growth = _growth(cells)
    finding = growth.never_above()
    surely_decays = (growth.value + growth.margin < 0).all()  # then wide margins hide nothing
    return finding._replace(verdict=Verdict.HOLDS) if surely_decays else finding


def _some_mixed(cells: Table) -> Finding:
    """Holds if some cell is in the mixed phase, with a growth rate beyond its margin."""
    growth = _growth(cells)
    mixed = (growth.above() & (cells.phase == "mixed")).sum()
    largest = growth.describe(growth.value.idxmax())
    count = f"{mixed} of {len(cells)} cells mixed"
    predicate = f"is up to {growth.number(growth.value.idxmax())}, with {count}"
    return Finding(verdict(mixed), f"{count}; largest −λ {largest}", predicate)
