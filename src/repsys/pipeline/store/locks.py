"""Who may write to a results folder. The system drops a lock when its holder dies, however it dies.

`outputs` belongs to one run at a time. `store` is shared by all who append cells, and `prune`,
which rewrites them, needs it alone.
"""

import fcntl
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from repsys.pipeline.config.results_folder import ResultsFolder
from repsys.support.errors import InputError


@contextmanager
def locked(results_folder: ResultsFolder, name: str, *, shared: bool = False) -> Iterator[None]:
    """Hold the named lock during the block, or raise InputError if another process holds it."""
    path = results_folder.lock(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as file:
        try:
            fcntl.flock(file, (fcntl.LOCK_SH if shared else fcntl.LOCK_EX) | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"another repsys is at work in {results_folder.path}: let it end, or choose "
                "another `results` folder"
            ) from None
        except OSError as error:  # some cluster file systems have no locks
            print(f"repsys: warning: cannot lock {path}: {error.strerror}", file=sys.stderr)
        yield
