"""Every figure, by the name of its files. To add one, add a line to FIGURES."""

from pkgutil import resolve_name

from repsys.pipeline.outputs.publication import Drawing


def _figure(function: str, *studies: str) -> Drawing:
    """`function` is "module:name" in this folder. It takes the tables of the studies, in order."""
    return Drawing(resolve_name(f"repsys.paper.figures.{function}"), studies)


FIGURES = {
    "fig01_collusion": _figure("schematics:collusion"),
    "fig02_factor_graph": _figure("schematics:factor_graph"),
    "fig03_majority_rule": _figure("simulation:majority_rule", "simulate_curves"),
    "fig04_bp_against_majority": _figure("simulation:bp_against_majority", "simulate_curves"),
    "fig05_simulated_plane": _figure("simulation:plane", "simulate_plane"),
    "fig06_simulated_mismatch": _figure("simulation:mismatch", "simulate_mismatch"),
    "fig07_cavity_plane": _figure("theory:plane", "cavity_plane"),
    "fig08_cavity_mismatch": _figure(
        "theory:mismatch", "cavity_mismatch", "boundary_mismatch", "cavity_rho"
    ),
    "fig09_spectral_radius": _figure(
        "dynamics:spectral_radius", "spectrum_plane", "spectrum_mismatch"
    ),
    "fig10_decay": _figure("dynamics:decay", "cavity_decay", "cavity_decay_rate", "spectrum_sizes"),
    "fig11_degree": _figure(
        "robustness:degree", "simulate_degree", "cavity_degree", "simulate_degree_plane"
    ),
    "fig12_lattice": _figure("robustness:lattice", "simulate_lattice"),
    "fig13_attack_graph": _figure("schematics:attack_graph"),
    "fig14_attack": _figure(
        "robustness:attack", "simulate_attack", "cavity_attack", "boundary_attack"
    ),
    "extra_attack_models": _figure(
        "extras:attack_models", "simulate_attack_large", "cavity_attack_models", "boundary_attack"
    ),
    "extra_finite_size": _figure(
        "extras:finite_size",
        "cavity_decay_rate",
        "simulate_curves",
        "simulate_n1000",
        "simulate_n10000",
        "simulate_n100000",
    ),
    "extra_learning": _figure("extras:learning", "learn_mismatch"),
    "extra_collusion": _figure(
        "adversaries:collusion", "simulate_collusion", "cavity_collusion", "simulate_adversaries"
    ),
    "extra_strategies": _figure("adversaries:strategies", "cavity_strategies"),
    "extra_sybils": _figure("sybils:sybils", "simulate_sybils", "cavity_sybils"),
    "extra_block_model": _figure(
        "sybils:learning", "simulate_sbm_adversaries", "simulate_sbm_signal", "simulate_sbm_size"
    ),
    "extra_mixed_phase": _figure(
        "methods:mixed_phase", "simulate_mixed", "simulate_reinforced", "simulate_survey"
    ),
    "extra_networks": _figure(
        "networks:topologies", "simulate_networks", "cavity_networks", "simulate_geometric"
    ),
    "extra_sensors": _figure("networks:sensors", "simulate_sweeps", "simulate_bits"),
    "extra_noisy_nodes": _figure("methods:noisy_nodes", "simulate_noisy_nodes"),
}
