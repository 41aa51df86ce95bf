"""Runs independent tasks in threads, which works because kernels release the interpreter's lock."""

import itertools
import os
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

from repsys.support import progress

Answer = TypeVar("Answer")

_MOST_THREADS = 4  # each holds a task's memory


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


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
