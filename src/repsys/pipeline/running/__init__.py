"""Running a plan: what the Snakemake rules ask of us, the jobs themselves, and Slurm.

It may import every other package of the pipeline.
"""
