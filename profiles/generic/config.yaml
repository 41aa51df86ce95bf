# repsys run --profile generic        Install repsys with the extra [generic].
# As shipped it submits to Slurm. For another scheduler change the three commands: the first must
# print the job's id, and docs/clusters.md has lines for PBS, SGE and LSF.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  sbatch --parsable --export=ALL --job-name={rule}.{wildcards!s:q} --output=/dev/null
  --mem={resources.mem_mb} --time={resources.runtime}
cluster-generic-status-cmd: >-
  tr -d '\r' < profiles/generic/status.sh | sh -s --
cluster-generic-cancel-cmd: scancel
jobs: 100
local-cores: 2 # tables and figures are made where Snakemake runs
retries: 2 # each with twice the memory and time
latency-wait: 60
