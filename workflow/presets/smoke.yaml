# A rough sketch: `repsys run --preset smoke`. `make smoke` also adds the study and dataset below.
results: results/smoke
step_scale: 6
caps: {runs: 20, n: 400, population: 500, steps: 100, bins: 32}
datasets:
  village: {path: workflow/presets/village.csv, p: 0.9, q: 0.7}  # too small to learn p and q from
studies:
  probe: {kind: simulate, p: [0.8, 0.9], q: 0.6}
  # Surveys are slow, and the other two must stay like them.
  simulate_survey: {n: 100, parisi: [-1, 0]}
  simulate_reinforced: {n: 100}
  simulate_mixed: {n: 100}
