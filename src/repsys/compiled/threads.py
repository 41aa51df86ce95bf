"""Runs independent tasks in threads, which works because kernels release the interpreter's lock."""

import itertools
import math
import os
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from contextvars import copy_context
from pathlib import Path
from typing import TypeVar

from repsys.support import progress

Answer = TypeVar("Answer")

_MOST_THREADS = 4  # each holds a task's memory
# A container's allowed CPU time and the period that it is for, in cgroups version 2 and version 1.
_CGROUP = Path("/sys/fs/cgroup")
_QUOTA_FILES = (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"])


def all_cores() -> int:
    """How many cores this process can keep busy, within its affinity and its container's quota."""
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    for names in _QUOTA_FILES:
        with suppress(OSError, ValueError):  # the quota is "max" or -1 where there is none
            words = " ".join((_CGROUP / name).read_text() for name in names).split()
            quota, period = map(int, words)
            if quota > 0:
                cores = min(cores, math.ceil(quota / period))
    return cores


def side_by_side(
    task: Callable[[int, Callable[[], None]], Answer], count: int, steps: int
) -> list[Answer]:
    """The results of task(k, step) for k = 0 … count − 1, computed in threads.

    Each task must call `step()` `steps` times. That reports progress, and stops the task after
    Ctrl-C.
    """
    allowed = os.environ.get("OMP_NUM_THREADS", "")  # Snakemake sets it to a job's cores
    cores = int(allowed) if allowed.isdecimal() else all_cores()
    done, stop, turn = itertools.count(1), threading.Event(), threading.Lock()

    def step() -> None:
        if stop.is_set():
            raise CancelledError
        with turn:
            progress.report(next(done), count * steps)

    with ThreadPoolExecutor(max(1, min(cores, _MOST_THREADS))) as pool:
        futures = [pool.submit(copy_context().run, task, k, step) for k in range(count)]
        try:
            return [future.result() for future in futures]
        finally:
            stop.set()  # after Ctrl-C
