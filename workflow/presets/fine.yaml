# Half the steps: snakemake --cores 32 --configfile workflow/presets/fine.yaml
# It shares the default run's folder, and so the cells that both grids have.
step_scale: 0.5
