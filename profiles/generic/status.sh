#!/bin/sh
# Prints running, success or failed for the job id in $1. Without this check, Snakemake would wait
# for ever on a job that the scheduler killed.
state=$(squeue --noheader --states=all --format=%T --jobs="${1%%;*}" 2>&1)
case "$state" in
  COMPLETED) echo success ;;
  *"Invalid job id"* | "") echo success ;; # forgotten by now: Snakemake checks its output
  FAILED | CANCELLED* | TIMEOUT | OUT_OF_MEMORY | NODE_FAIL | BOOT_FAIL | DEADLINE | PREEMPTED) echo failed ;;
  *) echo running ;;
esac
