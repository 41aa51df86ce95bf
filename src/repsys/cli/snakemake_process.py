"""Snakemake as a child process: reading what it prints, and stopping it together with its jobs."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue

import psutil

from repsys.support.console import REFUSED
from repsys.support.processes import is_alive

STOPPED = 130  # the exit status after SIGINT or SIGTERM
_GRACE_SECONDS = 2.0  # between asking a job to end and killing it


def run_snakemake(
    words: list[str],
    on_cluster: bool,
    watch: Callable[[list[str]], None] | None = None,
    **variables: str,
) -> int:
    """Run Snakemake with extra environment `variables`, and return 0, 1, REFUSED or STOPPED.

    `watch` is called several times a second with the lines that Snakemake has printed since. They
    come through a pipe, so that they arrive even if the disk is full. Without `watch`, Snakemake
    prints to our own output.
    """
    received: list[int] = []
    # Setting a handler before the start also gives Snakemake a working SIGINT. In the background
    # of a shell script it would inherit one that is ignored.
    before = {
        number: signal.signal(number, lambda number, _: received.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        process = psutil.Popen(
            [sys.executable, "-m", "snakemake", *words],
            env=os.environ | variables,
            stdout=subprocess.PIPE if watch else None,
            stderr=subprocess.STDOUT if watch else None,
            encoding="utf-8",
            errors="replace",
        )
        lines: SimpleQueue[str] = SimpleQueue()
        reader = threading.Thread(target=_read, args=(process, lines), daemon=True)
        reader.start()
        while True:
            if received:
                _stop(process, on_cluster, interrupt=signal.SIGINT not in received)
            if (status := process.poll()) is not None:
                reader.join(1)  # not for ever: a rule may have left a process that holds the pipe
            if watch:
                watch([lines.get() for _ in range(lines.qsize())])
            if status is not None:
                return STOPPED if received else status if status in (0, REFUSED) else 1
            time.sleep(0.1)
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _read(process: psutil.Popen, lines: SimpleQueue[str]) -> None:
    if process.stdout:
        with process.stdout:
            for line in process.stdout:
                lines.put(line)


def _stop(process: psutil.Popen, on_cluster: bool, interrupt: bool) -> None:
    """End Snakemake and its jobs. Ctrl-C has reached them already, so that needs no `interrupt`.

    On SIGINT Snakemake cancels its cluster jobs, but only waits for those on this machine. So we
    end its descendants. On a cluster we spare those that start after the signal, as they do the
    cancelling.
    """
    jobs = _descendants(process) if interrupt or not on_cluster else set()
    if interrupt:
        with suppress(psutil.Error):
            process.send_signal(signal.SIGINT)
    deadline = time.monotonic() + _GRACE_SECONDS
    while jobs or process.poll() is None:
        for job in jobs:
            with suppress(psutil.Error):
                job.send_signal(signal.SIGTERM if time.monotonic() < deadline else signal.SIGKILL)
        time.sleep(0.1)
        if not on_cluster:
            jobs |= _descendants(process)
            if time.monotonic() > deadline + _GRACE_SECONDS:
                with suppress(psutil.Error):
                    process.kill()
        jobs = set(filter(is_alive, jobs))


def _descendants(process: psutil.Process) -> set[psutil.Process]:
    try:
        return set(process.children(recursive=True))
    except psutil.Error:
        return set()
