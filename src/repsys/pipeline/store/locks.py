"""Who may write to a results folder. The system drops a lock when its holder dies, however it dies.

`outputs` belongs to one run at a time. `store` is shared by all who append cells, and `prune`,
which rewrites them, needs it alone.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import portalocker

from repsys.pipeline.config.results_folder import ResultsFolder
from repsys.support import console
from repsys.support.errors import InputError


@contextmanager
def locked(results_folder: ResultsFolder, name: str, *, shared: bool = False) -> Iterator[None]:
    """Hold the named lock during the block, or raise InputError if another process holds it."""
    path = results_folder.lock(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    kind = portalocker.LOCK_SH if shared else portalocker.LOCK_EX
    with path.open("a+b") as file:
        try:
            portalocker.lock(file, kind | portalocker.LOCK_NB)
        except portalocker.AlreadyLocked:
            raise InputError(
                f"another repsys is at work in {results_folder.path}: let it end, or choose "
                "another `results` folder"
            ) from None
        except portalocker.LockException as error:  # some cluster file systems have no locks
            console.warn(f"cannot lock {path}: {error.__cause__ or error}")
        yield
