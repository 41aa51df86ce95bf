"""The store of computed cells.

Each job appends to a file of its own, one line per cell as soon as it is done:

    <CRC-32 of the rest, 8 hex digits> <key> <JSON record>

A line that is cut short or damaged fails its check, so its cell counts as not computed.
"""

import json
import time
import uuid
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from repsys.files import atomic_path

FORMAT_VERSION = 1


class Waste(NamedTuple):
    """The lines of one file that pruning would delete."""

    path: Path
    unused: list[bytes]  # the records of cells that no study uses
    damaged: int
    size: int


class Store:
    def __init__(self, results: Path) -> None:
        self.folder = results / "cells" / f"v{FORMAT_VERSION}"

    def read(self, block: str = "") -> dict[str, bytes]:
        """The JSON record of each sound cell, by key; the latest of a recomputed one."""
        return {
            key: record
            for path in self._files(block)
            for key, record in filter(None, map(_parse, _lines(path)))
        }

    @contextmanager
    def appender(self, block: str) -> Iterator[Callable[[str, dict[str, Any]], None]]:
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / f"{unique_name()}.{block}.cells").open("xb") as file:

            def append(key: str, record: dict[str, Any]) -> None:
                payload = f"{key} {json.dumps(record, allow_nan=False)}".encode()
                file.write(b"%08x %s\n" % (zlib.crc32(payload), payload))
                file.flush()

            yield append

    def waste(self, used: Collection[str]) -> list[Waste]:
        found = []
        for path in self._files():
            dead = [line for line in _lines(path) if not _is_used(line, used)]
            unused = [record for _, record in filter(None, map(_parse, dead))]
            if dead:
                found.append(Waste(path, unused, len(dead) - len(unused), sum(map(len, dead))))
        return found

    def prune(self, waste: list[Waste], used: Collection[str]) -> None:
        for path, *_ in waste:
            kept = [line + b"\n" for line in _lines(path) if _is_used(line, used)]
            if kept:
                with atomic_path(path) as partial:
                    partial.write_bytes(b"".join(kept))
            else:
                path.unlink()

    def _files(self, block: str = "") -> list[Path]:
        return sorted(self.folder.glob(f"*.{block}.cells" if block else "*.cells"))


def unique_name() -> str:
    """A name that sorts by time and that no other process will choose."""
    return f"{time.strftime('%Y%m%dT%H%M%S', time.gmtime())}-{uuid.uuid4().hex[:8]}"


def _lines(path: Path) -> list[bytes]:
    return [line for line in path.read_bytes().split(b"\n") if line]


def _parse(line: bytes) -> tuple[str, bytes] | None:
    checksum, _, payload = line.partition(b" ")
    if not payload or checksum != b"%08x" % zlib.crc32(payload):
        return None
    key, _, record = payload.partition(b" ")
    return key.decode(), record


def _is_used(line: bytes, used: Collection[str]) -> bool:
    parsed = _parse(line)
    return parsed is not None and parsed[0] in used
