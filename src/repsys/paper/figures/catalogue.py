"""Every figure: the function that draws it, the tables it takes, and its caption.

To add one, write a function of DataFrames that returns a Figure, and register it here.
"""

from collections.abc import Collection
from typing import NamedTuple

from repsys.paper.claims.catalogue import CLAIM_STUDIES
from repsys.pipeline.config import Config


class Entry(NamedTuple):
    module: str
    function: str
    tables: tuple[str, ...]
    caption: str


def _entry(drawer: str, tables: str, caption: str) -> Entry:
    module, function = drawer.split(".")
    package = "plotting" if module == "generic" else "paper.figures"
    return Entry(f"repsys.{package}.{module}", function, tuple(tables.split()), caption)


FIGURES = {
    "fig01_collusion": _entry(
        "schematics.collusion",
        "",
        "Collusion. Unreliable entities praise each other and defame the reliable ones, so "
        "counting the ratings that an entity receives can mislead.",
    ),
    "fig02_factor_graph": _entry(
        "schematics.factor_graph",
        "",
        "One step of belief propagation (BP). Node i adds the field B to the biases u from all "
        "neighbours but j, and sends the sum h towards j.",
    ),
    "fig03_majority_rule": _entry(
        "simulation.majority_rule",
        "simulate_curves",
        "The majority rule's error, simulated and by the binomial formula. Where a curve lies "
        "above its dotted line, trusting everybody would do better.",
    ),
    "fig04_bp_against_majority": _entry(
        "simulation.bp_against_majority",
        "simulate_curves",
        "BP against the majority rule. Bars are one standard deviation over instances.",
    ),
    "fig05_simulated_plane": _entry(
        "simulation.plane",
        "simulate_plane",
        "BP that knows p and q: (a) its error and (b) its iterations. At q = 0.5 the messages "
        "never leave zero.",
    ),
    "fig06_simulated_mismatch": _entry(
        "simulation.mismatch",
        "simulate_mismatch",
        "BP that assumes the wrong signal level: (a) its error and (b) its iterations. On the "
        "diagonal the assumption is right.",
    ),
    "fig07_cavity_plane": _entry(
        "theory.plane",
        "cavity_plane",
        "The error of an infinite network on Nishimori's line, by population dynamics, on the "
        "colour scale of figure 5a.",
    ),
    "fig08_cavity_mismatch": _entry(
        "theory.mismatch",
        "cavity_mismatch boundary_mismatch cavity_rho",
        "Theory for a wrong signal level: (a) the error, on the scale of figure 6a; (b) the "
        "phases by population dynamics, with the boundary by density evolution; (c) the final "
        "squared gap ρ between two copies of the population.",
    ),
    "fig09_spectral_radius": _entry(
        "dynamics.spectral_radius",
        "spectrum_plane spectrum_mismatch",
        "The mean spectral radius R of the BP Jacobian after the last sweep: (a) with the right "
        "parameters, as in figure 5b; (b) with a wrong signal level, as in figure 6b. At "
        "q = 0.5 BP sits at zero field, which is unstable (R > 1) at high p.",
    ),
    "fig10_decay": _entry(
        "dynamics.decay",
        "cavity_decay cavity_decay_rate spectrum_sizes",
        "(a) A perturbation of the population dies out exponentially. (b) Its rate λ; a finite "
        "population overestimates it at high p. (c) The spectral radius beside exp(−λ/2).",
    ),
    "fig11_degree": _entry(
        "robustness.degree",
        "simulate_degree cavity_degree simulate_degree_plane",
        "Other mean degrees c: (a) the simulated error (points) and the theory (lines); "
        "(b) BP's iterations.",
    ),
    "fig12_lattice": _entry(
        "robustness.lattice",
        "simulate_lattice",
        "BP on a square lattice, which is full of short cycles: (a) its error and (b) its "
        "iterations. Bands are one standard deviation over instances, bars one standard error.",
    ),
    "fig13_attack_graph": _entry(
        "schematics.attack_graph",
        "",
        "The factor graph under attack. Every rating of a noisy entity is a coin toss, and BP "
        "is not told which ones.",
    ),
    "fig14_attack": _entry(
        "robustness.attack",
        "simulate_attack cavity_attack boundary_attack",
        "A share f of the ratings is noise: (a) BP's error and (b) its iterations with noisy "
        "nodes; (c) the error and (d) the phases by the paper's equation, which has noisy edges "
        "instead. The boundary is by density evolution.",
    ),
    "extra_attack_models": _entry(
        "extras.attack_models",
        "simulate_attack_large cavity_attack_models boundary_attack",
        "Noisy nodes and noisy edges are different attacks. Above, each theory (lines) meets its "
        "own simulation (points) and misses the other; below, their phase diagrams.",
    ),
    "extra_finite_size": _entry(
        "extras.finite_size",
        "cavity_decay_rate simulate_curves simulate_n1000 simulate_n10000 simulate_n100000",
        "The simulated error closes on the theory as n grows: (a) both, and (b) their difference, "
        "on an axis that is logarithmic above 0.01. "
        "As p → 1 the error tends to the chance that the unreliable entities are the majority.",
    ),
    "extra_learning": _entry(
        "extras.learning",
        "learn_mismatch",
        "The error that a wrong signal level adds to BP's, (a) if it is kept and (b) if "
        "expectation maximisation starts from it; (c) the signal level learnt, which the "
        "data cannot pin down at low p. BP here updates one node at a time.",
    ),
}


def catalogue(config: Config, available: Collection[str]) -> dict[str, Entry]:
    """The figures whose studies are available, and a plot for each other study and dataset."""
    figures = {
        name: entry
        for name, entry in FIGURES.items()
        if all(table in available for table in entry.tables)
    }
    shown = {table for entry in figures.values() for table in entry.tables}
    shown |= {name for name in CLAIM_STUDIES if name in available}
    for name in config.studies:
        if name not in shown:
            caption = f"The study ``{name}``."
            figures[f"study_{name}"] = _entry("generic.study", name, caption)
    for name in config.datasets:
        caption = f"Reputations inferred from the dataset ``{name}``, beside the mean rating."
        figures[f"dataset_{name}"] = _entry("generic.dataset", f"dataset_{name}", caption)
    return figures
