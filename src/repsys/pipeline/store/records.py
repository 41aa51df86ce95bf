"""The store of computed cells.

Each job appends to a file of its own, one line per cell as soon as it is done:

    <CRC-32 of the rest, 8 hex digits> <key> <JSON record>

A line that is cut short or damaged fails its check, so its cell counts as not computed.
"""

import json
import time
import uuid
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from repsys.support.files import atomic_path

FORMAT_VERSION = 1


class Line(NamedTuple):
    """A line of a store's file: all of its bytes, and its key and JSON record."""

    text: bytes
    key: str | None  # None if the line is damaged
    record: bytes


class Store:
    """The files of cells in a results folder. A `writer` names the job that made a file."""

    def __init__(self, results: Path) -> None:
        self.folder = results / "cells" / f"v{FORMAT_VERSION}"

    def files(self, writer: str = "*") -> list[Path]:
        """The files of one writer, or of those that match a pattern, oldest first."""
        return sorted(self.folder.glob(f"*.{writer}.cells"))

    def read(self, writer: str = "*") -> dict[str, bytes]:
        """The JSON record of each undamaged cell, by key. Of several, the latest wins."""
        return {key: record for path in self.files(writer) for _, key, record in lines(path) if key}

    @contextmanager
    def appender(self, writer: str) -> Iterator[Callable[[str, dict[str, Any]], None]]:
        """Open a new file, and yield a function that adds a record to it at once."""
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / f"{unique_name()}.{writer}.cells").open("xb") as file:

            def append(key: str, record: dict[str, Any]) -> None:
                payload = f"{key} {json.dumps(record, allow_nan=False)}".encode()
                file.write(b"%08x %s\n" % (zlib.crc32(payload), payload))
                file.flush()

            yield append


def lines(path: Path) -> list[Line]:
    return [_parse(line) for line in path.read_bytes().split(b"\n") if line]


def rewrite(path: Path, kept: list[Line]) -> None:
    """Replace a file of the store with the given lines, or delete it if there are none."""
    if kept:
        with atomic_path(path) as partial:
            partial.write_bytes(b"".join(line.text + b"\n" for line in kept))
    else:
        path.unlink()


def unique_name() -> str:
    """A name that sorts by time and that no other process will choose."""
    return f"{time.strftime('%Y%m%dT%H%M%S', time.gmtime())}-{uuid.uuid4().hex[:8]}"


def _parse(line: bytes) -> Line:
    checksum, _, payload = line.partition(b" ")
    if not payload or checksum != b"%08x" % zlib.crc32(payload):
        return Line(line, None, b"")
    key, _, record = payload.partition(b" ")
    return Line(line, key.decode(), record)
