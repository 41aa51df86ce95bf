# snakemake --profile profiles/slurm          after: pip install -e ".[slurm]"
executor: slurm
jobs: 100
local-cores: 2 # tables and figures are made where Snakemake runs
retries: 2 # each with twice the memory and time
latency-wait: 60
slurm-status-command: squeue # sacct needs accounting, which not every site has
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
