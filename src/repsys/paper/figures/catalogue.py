"""Every figure: the function that draws it, and the studies whose tables it takes."""

from repsys.paper.figures import (
    adversaries,
    dynamics,
    extras,
    methods,
    networks,
    robustness,
    schematics,
    simulation,
    theory,
)
from repsys.pipeline.outputs.publication import Drawing

FIGURES = {
    "fig01_collusion": Drawing(schematics.collusion, ()),
    "fig02_factor_graph": Drawing(schematics.factor_graph, ()),
    "fig03_majority_rule": Drawing(simulation.majority_rule, ("simulate_curves",)),
    "fig04_bp_against_majority": Drawing(simulation.bp_against_majority, ("simulate_curves",)),
    "fig05_simulated_plane": Drawing(simulation.plane, ("simulate_plane",)),
    "fig06_simulated_mismatch": Drawing(simulation.mismatch, ("simulate_mismatch",)),
    "fig07_cavity_plane": Drawing(theory.plane, ("cavity_plane",)),
    "fig08_cavity_mismatch": Drawing(
        theory.mismatch, ("cavity_mismatch", "boundary_mismatch", "cavity_rho")
    ),
    "fig09_spectral_radius": Drawing(
        dynamics.spectral_radius, ("spectrum_plane", "spectrum_mismatch")
    ),
    "fig10_decay": Drawing(dynamics.decay, ("cavity_decay", "cavity_decay_rate", "spectrum_sizes")),
    "fig11_degree": Drawing(
        robustness.degree, ("simulate_degree", "cavity_degree", "simulate_degree_plane")
    ),
    "fig12_lattice": Drawing(robustness.lattice, ("simulate_lattice",)),
    "fig13_attack_graph": Drawing(schematics.attack_graph, ()),
    "fig14_attack": Drawing(
        robustness.attack, ("simulate_attack", "cavity_attack", "boundary_attack")
    ),
    "extra_attack_models": Drawing(
        extras.attack_models, ("simulate_attack_large", "cavity_attack_models", "boundary_attack")
    ),
    "extra_finite_size": Drawing(
        extras.finite_size,
        (
            "cavity_decay_rate",
            "simulate_curves",
            "simulate_n1000",
            "simulate_n10000",
            "simulate_n100000",
        ),
    ),
    "extra_learning": Drawing(extras.learning, ("learn_mismatch",)),
    "extra_collusion": Drawing(
        adversaries.collusion, ("simulate_collusion", "cavity_collusion", "simulate_adversaries")
    ),
    "extra_strategies": Drawing(adversaries.strategies, ("cavity_strategies",)),
    "extra_mixed_phase": Drawing(
        methods.mixed_phase, ("simulate_mixed", "simulate_reinforced", "simulate_survey")
    ),
    "extra_networks": Drawing(
        networks.topologies, ("simulate_networks", "cavity_networks", "simulate_geometric")
    ),
    "extra_sensors": Drawing(networks.sensors, ("simulate_sweeps", "simulate_bits")),
    "extra_noisy_nodes": Drawing(methods.noisy_nodes, ("simulate_noisy_nodes",)),
}
