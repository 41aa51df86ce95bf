"""For some claims, a change to the made-up tables that must turn "holds" into "does not hold".

A new claim needs no line here: test_catalogues.py looks for a table on which it fails.
"""

import numpy as np
from paper.made_up import made_up_tables

from repsys.paper.claims import errors, extensions, stability


def spoil(study, column="error", by=0.07, to=None, **where):
    """The study's table, with a result moved `by` or set `to` a value `where` these are met."""
    table = made_up_tables()[study].copy()
    rows = np.full(len(table), True)
    for name, value in where.items():
        rows &= table[name] == value
    assert rows.any()
    table.loc[rows, column] = table[column][rows] + by if to is None else to
    return {study: table}


SPOILT = [
    (errors.majority_formula, lambda: spoil("simulate_curves", "majority_error", p=0.8)),
    (
        errors.majority_at_low_signal,
        lambda: spoil("simulate_curves", "majority_error", to=0.3, p=0.5),
    ),
    (errors.bp_beats_majority, lambda: spoil("simulate_curves", by=0.1, p=0.9)),
    (errors.nishimori, lambda: spoil("cavity_plane", p=0.7)),
    (errors.mismatch, lambda: spoil("cavity_mismatch", p=0.7)),
    (errors.degrees, lambda: spoil("cavity_degree", p=0.7)),
    (errors.attack, lambda: spoil("cavity_attack", p=0.9)),
    (errors.attack_by_nodes, lambda: spoil("cavity_attack_models", p=0.9, attack_model="nodes")),
    (errors.error_rises_with_attack, lambda: spoil("simulate_attack", p=0.7, attack=0)),
    (errors.error_rises_with_attack, lambda: spoil("simulate_attack", to=0.2)),
    (errors.lattice_beats_prior, lambda: spoil("simulate_lattice", p=0.5)),
    (errors.lattice_error_vanishes, lambda: spoil("simulate_lattice", to=0.01, p=1)),
    (errors.learning_removes_penalty, lambda: spoil("learn_mismatch", "residual", to=0.04)),
    (stability.stable_on_nishimori, lambda: spoil("cavity_plane", "decay_rate", to=-0.01, p=0.7)),
    (stability.stable_without_noise, lambda: spoil("cavity_mismatch", "decay_rate", to=-0.01, p=1)),
    (stability.mixed_by_optimism, lambda: spoil("cavity_mismatch", "decay_rate", to=0.1)),
    (stability.mixed_by_optimism, lambda: spoil("cavity_mismatch", "decay_rate", to=-0.1, p=0.9)),
    (stability.mixed_by_optimism, lambda: spoil("cavity_mismatch", "phase", to="glassy")),
    (stability.mixed_by_attack, lambda: spoil("cavity_attack", "decay_rate", to=0.1)),
    (stability.mixed_by_attack, lambda: spoil("cavity_attack", "decay_rate", to=-0.1, attack=0)),
    (
        stability.mixed_by_attack,
        lambda: spoil("cavity_attack_models", "decay_rate", to=0.1, attack_model="nodes"),
    ),
    (stability.threshold, lambda: spoil("boundary_threshold", "location", to=0.855)),
    (stability.iterations_follow_radius, lambda: spoil("spectrum_plane", "radius", by=1, p=0.5)),
    (stability.radius_follows_decay, lambda: spoil("spectrum_sizes", "radius", p=0.8)),
    (stability.radius_at_high_signal, lambda: spoil("cavity_decay_rate", "decay_rate", 1, p=0.98)),
    (stability.starts_agree, lambda: spoil("cavity_ordered", p=0.7)),
    (stability.solvers_agree, lambda: spoil("cavity_attack_models", p=0.7, attack_model="edges")),
    (extensions.collusion_defeats_bp, lambda: spoil("simulate_adversaries", by=-0.1, method="bp")),
    (extensions.awareness_never_loses, lambda: spoil("cavity_strategies", by=0.2, praise_good=1)),
    (
        extensions.learning_matches_knowing,
        lambda: spoil("simulate_adversaries", method="learnt", adversary="mimic"),
    ),
    (
        extensions.learning_beats_eigentrust,
        lambda: spoil("simulate_adversaries", method="learnt", adversary="mimic"),
    ),
    (extensions.collusion_theory, lambda: spoil("cavity_collusion", p=0.8, method="aware")),
    (
        extensions.reinforcement_helps,
        lambda: spoil("simulate_reinforced", by=0.1, reinforcement=0.1),
    ),
    (extensions.surveys_help, lambda: spoil("simulate_survey", by=0.1, parisi=0)),
    (extensions.best_surveys, lambda: spoil("simulate_survey", by=0.05)),
    (extensions.poisson_theory, lambda: spoil("cavity_networks", p=0.8, topology="erdos-renyi")),
    (
        extensions.networks_beat_prior,
        lambda: spoil("simulate_networks", p=0.5, topology="geometric"),
    ),
    (
        extensions.cycles_cost_accuracy,
        lambda: spoil("simulate_geometric", by=0.02, method="exact", degree=5),
    ),
    (extensions.ten_sweeps, lambda: spoil("simulate_sweeps", by=0.01, max_sweeps=10)),
    (extensions.three_bits, lambda: spoil("simulate_bits", by=0.01, bits=3)),
    (extensions.lost_messages, lambda: spoil("simulate_sweeps", by=0.01, loss=0.3)),
    (
        extensions.awareness_of_noise,
        lambda: spoil("simulate_noisy_nodes", by=0.02, method="aware", degree=3),
    ),
    (extensions.noisy_nodes_found, lambda: spoil("simulate_noisy_nodes", "noisy_auc", to=0.89)),
]


HAVE_SPOILT_TABLES = {claim for claim, _ in SPOILT}
