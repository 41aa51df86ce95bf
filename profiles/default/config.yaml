# Snakemake loads this on every run. It overrides --profile key by key, so it sets no resources.
scheduler: greedy # the default is very slow at 2,000 jobs
# Every write is atomic, so the command that was killed is also the one that resumes.
nolock: true
rerun-incomplete: true
show-failed-logs: true
