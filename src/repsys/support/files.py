"""Paths, and writing files so that a reader never sees half of one."""

import os
import stat
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


def expanded(path: Path) -> Path:
    """The path with a leading ~ expanded. As in a shell, ~name stays if there is no such user."""
    try:
        return path.expanduser()
    except RuntimeError:
        return path


def usual_cache_home() -> Path:
    """The user's folder for caches. The path is relative if the user has no home."""
    return Path(os.environ.get("XDG_CACHE_HOME") or expanded(Path("~/.cache")))


def cache_home(wanted: Path | None = None) -> Path | None:
    """A writable folder for caches: the wanted one, the usual one, or a temporary one.

    Cached files are loaded as code. So the temporary folder, whose name anybody can guess, is used
    only if it belongs to this user alone.
    """
    usual = usual_cache_home()
    for folder in filter(None, [wanted, usual if usual.is_absolute() else None]):
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    with suppress(OSError, AttributeError):  # Windows has no getuid, and always has a home
        folder = Path(tempfile.gettempdir()) / f"repsys-cache-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o22:
            return folder
    return None


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`, which replaces it only if the block succeeds."""
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically, making the folder if need be."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as partial:
        partial.write_text(text, encoding="utf-8")
