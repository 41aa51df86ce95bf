"""Whether another process still runs, and ending this one together with it."""

import os
import threading
import time

import psutil


def is_alive(process: psutil.Process) -> bool:
    """False also for a process that has ended, but whose parent has not noticed yet."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def exit_with(pid: int) -> None:
    """Exit soon after the given process ends, however it ends. A thread keeps the watch."""

    def watch() -> None:
        try:
            other = psutil.Process(pid)
            while is_alive(other):
                time.sleep(0.2)
        finally:
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
