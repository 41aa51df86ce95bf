# repsys run --profile slurm        Install repsys with the extra [slurm].
executor: slurm
jobs: 100
local-cores: 2 # tables and figures are made where Snakemake runs
retries: 2 # each with twice the memory and time
latency-wait: 60
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
