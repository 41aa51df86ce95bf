#!/bin/sh
# Prints running, success or failed for the job in $1, which is ID or ID;CLUSTER. Without this check,
# Snakemake would wait for ever on a job that the scheduler killed.
for name in $(env | sed -n 's/^\(SQUEUE_[A-Z_]*\)=.*/\1/p'); do
  unset "$name" # such a setting can hide a running job
done
case "$1" in
  *";"*) set -- "--jobs=${1%%;*}" "--clusters=${1#*;}" ;;
  *) set -- "--jobs=$1" ;;
esac
if ! answer=$(squeue --all --noheader --states=all --format=state=%T "$@" 2>&1); then
  case "$answer" in
    *"Invalid job id"*) answer= ;;
    *"timed out"* | *"Unable to contact"* | *"try again"*) answer=state=PENDING ;; # a busy controller
    *) echo "squeue failed: $answer" >&2 && exit 1 ;;
  esac
fi
case "$(echo "$answer" | sed -n 's/^state=//p' | tail -n 1)" in
  COMPLETED | "") echo success ;; # or forgotten by now: Snakemake checks its output
  BOOT_FAIL | CANCELLED | DEADLINE | FAILED | NODE_FAIL | OUT_OF_MEMORY) echo failed ;;
  PREEMPTED | REVOKED | SPECIAL_EXIT | TIMEOUT) echo failed ;;
  *) echo running ;;
esac
