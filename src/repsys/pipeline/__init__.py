"""From a config to stored cells to tables, with Snakemake running the jobs.

Its packages import one another in this order only: `running`, `outputs`, `planning`, `store`,
`config`. They may import `ratings` and what lies below it, and know no figure or claim by name.
"""
