# Release 1.0.0 (commit 4d0584d) made results/ from this config. Neither may ever change.
seed: 3
datasets:
  friends: {path: friends.csv, neutral: 3, model: directed}
studies:
  bp: {kind: simulate, p: [0.7, 0.9], q: 0.6, p_hat: 0.8, degree: [3, 4.5], runs: 40}
  attacked: {kind: simulate, p: 0.9, q: 0.7, topology: [lattice, open-lattice], n: 36, attack: [0, 0.2], attack_model: [nodes, edges], runs: 20}
  radius: {kind: spectrum, p: {start: 0.7, stop: 0.9, step: 0.2}, q: 0.6, runs: 40}
  theory: {kind: cavity, p: [0.8, 0.9], q: 0.6, solver: [population, density], population: 500, steps: 200, bins: 32}
  frozen: {kind: cavity, p: 0.5, q: 0.6, p_hat: 1, solver: [population, density], population: 500, steps: 200, bins: 32}
  edge: {kind: boundary, along: p_hat, p: 0.8, q: 0.6, until: 0.99, bins: 32}
  em: {kind: learn, p: 0.9, q: 0.7, p_hat: 0.7, n: 200, runs: 2}
