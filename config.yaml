# yaml-language-server: $schema=workflow/config.schema.json
# The study. The manual's reference.md lists every key, and `repsys KIND --help` each kind's parameters.
# A parameter is a value, a list, or {start, stop, step} with the stop included. What is not given
# is the paper's: 3-regular graphs, n = 100, 3000 runs, populations of 10^4 for 5000 steps.
seed: 1
results: results

# Rating files of your own, as `name: path` or `name: {path: …, neutral: 3}`.
datasets: {}

studies:
  # Yours gets a table and a plot:
  # probe: {kind: simulate, p: [0.8, 0.9], q: 0.6, runs: 3000}

  # Figures 3 to 6: simulations
  simulate_curves: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.01}, q: [0.6, 0.7, 0.8]}
  simulate_plane: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.02}, q: {start: 0.5, stop: 1, step: 0.02}}
  simulate_mismatch: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.02}, p_hat: {start: 0.5, stop: 1, step: 0.02}, q: 0.6}

  # Figures 7 and 8: theory
  cavity_plane: {kind: cavity, p: {start: 0.5, stop: 1, step: 0.02}, q: {start: 0.5, stop: 1, step: 0.02}}
  cavity_mismatch: {kind: cavity, p: {start: 0.5, stop: 1, step: 0.02}, p_hat: {start: 0.5, stop: 1, step: 0.02}, q: 0.6}
  cavity_rho: {kind: cavity, p: [0.6, 0.8, 0.86], p_hat: {start: 0.5, stop: 1, step: 0.01}, q: 0.6}
  boundary_mismatch: {kind: boundary, along: p_hat, p: {start: 0.5, stop: 1, step: 0.01}, p_hat: 0.5, q: 0.6}

  # Figures 9 and 10: dynamics
  spectrum_plane: {kind: spectrum, p: {start: 0.5, stop: 1, step: 0.02}, q: {start: 0.5, stop: 1, step: 0.02}}
  spectrum_mismatch: {kind: spectrum, p: {start: 0.5, stop: 1, step: 0.02}, p_hat: {start: 0.5, stop: 1, step: 0.02}, q: 0.6}
  spectrum_sizes: {kind: spectrum, p: {start: 0.5, stop: 1, step: 0.01}, q: 0.6, n: [100, 200]}
  cavity_decay: {kind: cavity, p: [0.7, 0.8, 0.85, 0.95], q: 0.6, steps: {start: 2, stop: 60, step: 1}}
  cavity_decay_rate: {kind: cavity, p: {start: 0.5, stop: 1, step: 0.01}, q: 0.6, solver: [population, density]}

  # Figures 11 and 12: other graphs
  simulate_degree: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.01}, q: 0.7, degree: [2.7, 3.7, 4.7, 5.7, 6.7, 7.7]}
  cavity_degree: {kind: cavity, p: {start: 0.5, stop: 1, step: 0.01}, q: 0.7, degree: [2.7, 3.7, 4.7, 5.7, 6.7, 7.7]}
  simulate_degree_plane: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.02}, q: 0.7, degree: {start: 2, stop: 8, step: 0.5}}
  simulate_lattice: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.01}, q: 0.7, topology: lattice}

  # Figure 14: attacks
  simulate_attack: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.02}, attack: {start: 0, stop: 0.5, step: 0.02}, q: 0.7}
  cavity_attack: {kind: cavity, p: {start: 0.5, stop: 1, step: 0.02}, attack: {start: 0, stop: 0.5, step: 0.02}, q: 0.7}
  boundary_attack: {kind: boundary, along: attack, until: 0.5, p: {start: 0.95, stop: 1, step: 0.002}, q: 0.7, attack_model: [edges, nodes]}

  # Extra figures
  cavity_attack_models: {kind: cavity, solver: density, p: {start: 0.5, stop: 1, step: 0.02}, attack: {start: 0, stop: 0.5, step: 0.02}, q: 0.7, attack_model: [edges, nodes]}
  simulate_attack_large: {kind: simulate, p: [0.8, 0.9, 0.96], attack: {start: 0, stop: 0.5, step: 0.1}, q: 0.7, attack_model: [edges, nodes], n: 20000, runs: 50}
  simulate_n1000: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.02}, q: 0.6, n: 1000, runs: 1000}
  simulate_n10000: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.02}, q: 0.6, n: 10000, runs: 100}
  simulate_n100000: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.02}, q: 0.6, n: 100000, runs: 20}
  learn_mismatch: {kind: learn, p: {start: 0.6, stop: 0.95, step: 0.05}, p_hat: [0.6, 0.8, 0.9, 0.97], q: 0.6}

  # The scorecard
  simulate_plane_large: {kind: simulate, p: [0.6, 0.7, 0.8, 0.86, 0.9, 0.96], q: [0.54, 0.6, 0.7, 0.8, 0.9], n: 20000, runs: 50}
  simulate_mismatch_large: {kind: simulate, p: [0.6, 0.7, 0.8, 0.86, 0.9, 0.96], p_hat: [0.6, 0.7, 0.8, 0.86, 0.9, 0.96], q: 0.6, n: 20000, runs: 50}
  simulate_degree_large: {kind: simulate, p: [0.6, 0.7, 0.8, 0.9], q: 0.7, degree: [2.7, 3.7, 4.7, 5.7, 6.7, 7.7], n: 20000, runs: 30}
  spectrum_large: {kind: spectrum, p: [0.92, 0.95, 0.98], q: 0.6, n: 100000, runs: 30}
  cavity_ordered: {kind: cavity, start: ordered, p: [0.6, 0.7, 0.8, 0.86, 0.9, 0.96], p_hat: [0.6, 0.7, 0.8, 0.86, 0.9, 0.96], q: 0.6}
  boundary_threshold: {kind: boundary, along: nishimori, p: 0.5, q: 0.5}

  # Past the paper: adversaries
  simulate_adversaries: {kind: simulate, p: 0.9, q: 0.7, adversary: [liar, random, mimic, stuffing, badmouthing, collusion], method: [bp, aware, learnt, eigentrust], n: 2000, runs: 50}
  simulate_collusion: {kind: simulate, p: {start: 0.6, stop: 0.95, step: 0.05}, q: 0.7, adversary: collusion, method: [bp, aware, learnt, eigentrust], n: 2000, runs: 50}
  cavity_collusion: {kind: cavity, solver: density, p: {start: 0.6, stop: 0.95, step: 0.01}, q: 0.7, adversary: collusion, method: [bp, aware]}
  cavity_strategies: {kind: cavity, solver: density, p: 0.9, q: 0.7, adversary: custom, praise_good: {start: 0, stop: 1, step: 0.05}, praise_bad: {start: 0, stop: 1, step: 0.05}, method: [bp, aware]}

  # Past the paper: Sybil links and gangs
  simulate_sybils: {kind: simulate, p: 0.9, q: 0.7, adversary: collusion, mixing: [0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1], method: [learnt, sbm, aware, pretrusted, sybilrank, sybilbelief], n: 3000, runs: 40}
  cavity_sybils: {kind: cavity, p: 0.9, q: 0.7, adversary: collusion, mixing: {start: 0.05, stop: 1, step: 0.05}, method: aware, solver: density}
  simulate_sbm_adversaries: {kind: simulate, p: 0.9, q: 0.7, adversary: [liar, random, mimic, stuffing, badmouthing, collusion, gang], mixing: [1, 0.5], method: [learnt, sbm, aware], n: 3000, runs: 40}
  simulate_sbm_signal: {kind: simulate, p: {start: 0.55, stop: 0.95, step: 0.05}, q: 0.7, adversary: [collusion, gang, random], mixing: 0.5, method: [learnt, sbm, aware], n: 3000, runs: 40}
  simulate_sbm_size: {kind: simulate, p: 0.9, q: 0.7, adversary: [collusion, gang], mixing: 0.5, method: [learnt, sbm, aware], n: [50, 100, 200, 300, 500, 1000], runs: 200}

  # Past the paper: the mixed phase. The three share their instances, and `aware` gives Bayes's error.
  simulate_mixed: {kind: simulate, p: 0.85, q: 0.6, p_hat: 0.99, method: [bp, averaged, aware], n: 1000, runs: 60}
  simulate_reinforced: {kind: simulate, p: 0.85, q: 0.6, p_hat: 0.99, method: reinforced, reinforcement: [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1], n: 1000, runs: 60}
  simulate_survey: {kind: simulate, p: 0.85, q: 0.6, p_hat: 0.99, method: survey, parisi: [-2, -1.5, -1, -0.5, 0, 0.5, 1], n: 1000, runs: 60}

  # Past the paper: networks, sensors and noisy nodes
  simulate_networks: {kind: simulate, p: {start: 0.5, stop: 1, step: 0.05}, q: 0.7, degree: 4, topology: [random, erdos-renyi, power-law, geometric, small-world, lattice], n: 10000, runs: 12}
  cavity_networks: {kind: cavity, solver: density, p: {start: 0.5, stop: 1, step: 0.025}, q: 0.7, degree: 4, topology: [random, erdos-renyi]}
  simulate_geometric: {kind: simulate, p: {start: 0.6, stop: 0.95, step: 0.05}, q: 0.7, topology: geometric, degree: [3, 5], method: [bp, exact], runs: 1000}
  simulate_sweeps: {kind: simulate, p: 0.9, q: 0.7, max_sweeps: [1, 2, 3, 5, 10, 20, 50, 100], loss: [0, 0.3, 0.6], n: 1000, runs: 500}
  simulate_bits: {kind: simulate, p: [0.8, 0.9], q: 0.7, bits: [1, 2, 3, 4, 5, null], n: 1000, runs: 300}
  simulate_noisy_nodes: {kind: simulate, p: 0.95, q: 0.7, attack: {start: 0.05, stop: 0.5, step: 0.05}, degree: [3, 8], method: [bp, aware], n: 1000, runs: 200}
