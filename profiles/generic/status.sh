#!/bin/sh
# Prints running, success or failed for the job id in $1. Without this check, Snakemake would wait
# for ever on a job that the scheduler killed.
if ! state=$(squeue --noheader --states=all --format=%T --jobs="${1%%;*}" 2>&1); then
  case "$state" in
    *"Invalid job id"*) state= ;;
    *"timed out"* | *"Unable to contact"* | *"try again"*) state=PENDING ;; # a busy controller
    *) echo "squeue failed: $state" >&2 && exit 1 ;;
  esac
fi
case "$(echo "$state" | tail -n 1)" in
  COMPLETED | "") echo success ;; # or forgotten by now: Snakemake checks its output
  PENDING | CONFIGURING | RUNNING | COMPLETING | STAGE_OUT | SUSPENDED | STOPPED) echo running ;;
  REQUEUE* | RESIZING | RESV_DEL_HOLD | SIGNALING) echo running ;;
  *) echo failed ;;
esac
