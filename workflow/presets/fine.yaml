# Half the steps: `repsys run --preset fine`.
# It shares the default run's folder, and so the cells that both grids have.
step_scale: 0.5
