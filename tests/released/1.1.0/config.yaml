# Release 1.1.0 (commit 83e60a7) made results/ from this config. Neither may ever change.
seed: 3
datasets:
  friends: {path: friends.csv, neutral: 3, model: roles}
  trusting: {path: friends.csv, neutral: 3, model: roles, trusted: [u0, u7]}
studies:
  bp: {kind: simulate, p: [0.7, 0.9], q: 0.6, p_hat: 0.8, degree: [3, 4.5], runs: 40}
  attacked: {kind: simulate, p: 0.9, q: 0.7, n: 36, attack: 0.2, attack_model: [nodes, edges], method: [bp, aware], runs: 20}
  networks: {kind: simulate, p: 0.85, q: 0.65, n: 36, degree: 4, topology: [random, lattice, open-lattice, erdos-renyi, power-law, geometric, small-world], runs: 20}
  own_graph: {kind: simulate, p: 0.85, q: 0.65, graph: friends.csv, runs: 20}
  adversaries: {kind: simulate, p: 0.85, q: 0.65, n: 36, adversary: [liar, random, mimic, stuffing, badmouthing, collusion], runs: 20}
  custom: {kind: simulate, p: 0.85, q: 0.65, n: 36, adversary: custom, praise_good: 0.3, praise_bad: 0.8, runs: 20}
  hubs: {kind: simulate, p: 0.85, q: 0.65, n: 36, topology: power-law, adversary: liar, unreliable: hubs, runs: 20}
  methods: {kind: simulate, p: 0.85, q: 0.7, n: 36, method: [aware, learnt, averaged, reinforced, survey, exact, eigentrust], runs: 20}
  defended: {kind: simulate, p: 0.85, q: 0.7, n: 36, adversary: collusion, method: [aware, exact], runs: 20}
  lossy: {kind: simulate, p: 0.85, q: 0.65, n: 36, damping: 0.3, loss: [0, 0.2], runs: 20}
  radius: {kind: spectrum, p: {start: 0.7, stop: 0.9, step: 0.2}, q: 0.6, runs: 40}
  theory: {kind: cavity, p: [0.8, 0.9], q: 0.6, solver: [population, density], population: 500, steps: 200, bins: 32}
  poisson: {kind: cavity, p: 0.85, q: 0.65, topology: erdos-renyi, steps: 100, bins: 32}
  colluding: {kind: cavity, p: 0.85, q: 0.65, adversary: collusion, method: [bp, aware], steps: 100, bins: 32}
  edge: {kind: boundary, along: p_hat, p: 0.8, q: 0.6, until: 0.99, bins: 32}
  em: {kind: learn, p: 0.9, q: 0.7, p_hat: 0.7, n: 200, runs: 2}
  # Release 1.1.0 gets the following cells wrong. With `bits`, its `auc` depends on the CPU.
  wrong_aware: {kind: simulate, p: 0.9, q: 0.5, adversary: collusion, method: aware, n: 200, runs: 4}
  wrong_learnt: {kind: simulate, p: 0.7, q: 0.68, adversary: custom, praise_good: 0, praise_bad: 1, method: learnt, n: 500, runs: 4}
  wrong_survey: {kind: simulate, p: 1, q: 0.7, method: survey, n: 100, runs: 4}
  wrong_learn: {kind: learn, p: 0.1, q: 0.7, n: 200, runs: 2}
  wrong_hubs: {kind: simulate, p: 0.9, q: 0.7, topology: power-law, adversary: liar, unreliable: hubs, method: aware, n: 500, runs: 4}
  wrong_bits: {kind: simulate, p: 0.85, q: 0.65, n: 36, bits: 3, runs: 20}
