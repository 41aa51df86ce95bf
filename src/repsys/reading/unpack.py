"""Turning a pipe, an archive or a workbook into a plain file, which can be read twice."""

import bz2
import csv
import gzip
import io
import lzma
import os
import re
import sys
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple

import pyarrow as pa
import python_calamine as calamine

from repsys.reading.options import ReadOptions
from repsys.support.errors import InputError

_MOST_COMPRESSION = 100
_MOST_LAYERS = 3  # such as a workbook in a tar archive in gzip
_DECOMPRESSORS: dict[bytes, Callable[[Path], Any]] = {  # by how the file begins
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
    rb"\x28\xb5\x2f\xfd": lambda path: pa.input_stream(path, compression="zstd"),
}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, OSError)
_CLUTTER = re.compile(r"__MACOSX|(^|/)(\.[^/]|readme|licen[cs]e|meta\.)[^/]*$", re.IGNORECASE)
_RATINGS = re.compile(r"(^|/)(out|ratings?|edges)\.[^/]*$")  # as KONECT and MovieLens call them


class File(NamedTuple):
    """A plain file on disk."""

    path: Path
    encoding: str | None = None  # known only if we wrote the text ourselves


def is_file(source: object) -> bool:
    return isinstance(source, str | os.PathLike) or callable(getattr(source, "read", None))


def is_parquet(path: Path) -> bool:
    """Whether this is a folder, or a file that begins with Parquet's mark and then binary data."""
    return path.is_dir() or bool(re.match(rb"PAR1[\x00-\x1f]", _start(path)))


@contextmanager
def unpacked(source: Any, options: ReadOptions, warnings: list[str]) -> Iterator[File]:
    """The plain file inside a path, an open file or "-" (standard input), while the block lasts."""
    with tempfile.TemporaryDirectory(prefix="repsys-") as folder:
        file = _on_disk(source, Path(folder, "copy"), options)
        plausible = max(100 * 10**6, _MOST_COMPRESSION * file.path.stat().st_size)
        for layer in range(_MOST_LAYERS):
            if file.path.is_dir():
                break
            try:
                with _contents(file.path, options, warnings) as inside:
                    if inside is None:
                        break
                    file = _copy(inside, Path(folder, str(layer)), options, plausible)
            except PermissionError:
                raise
            except (*_DAMAGE, RuntimeError) as error:  # zipfile's error for a password
                raise InputError(
                    f"cannot unpack it: it may be damaged or cut short ({error})"
                ) from None
        yield file


def _on_disk(source: Any, copy: Path, options: ReadOptions) -> File:
    """The source itself if it is a file or folder, and else its data written to `copy`."""
    if not isinstance(source, str | os.PathLike):
        return _copy(source, copy, options)
    if os.fspath(source) == "-":
        return _copy(sys.stdin.buffer, copy, options)
    path = Path(source)
    if path.is_fifo():
        with path.open("rb") as pipe:
            return _copy(pipe, copy, options)
    if not (path.is_file() or path.is_dir()):
        raise InputError("not a regular file" if path.exists() else "no such file")
    options.check_size(size=path.stat().st_size)
    return File(path)


def _copy(stream: IO[Any], path: Path, options: ReadOptions, plausible: float = 1e30) -> File:
    """Write the stream to `path`, and refuse it once it passes `plausible` bytes or the limit.

    Measuring the data as it passes means that a decompression bomb costs no memory and little disk.
    """
    with path.open("wb") as copy:
        try:
            while chunk := stream.read(1 << 20):
                copy.write(chunk.encode() if isinstance(chunk, str) else chunk)
                options.check_size(size=copy.tell())
                if copy.tell() > plausible:
                    raise InputError(
                        f"the data expands more than {_MOST_COMPRESSION}-fold, which ratings do "
                        "not; if it is sound, unpack it first"
                    )
        except InputError:
            raise
        except ValueError as error:  # closed, or opened with the wrong encoding
            raise InputError(f"cannot read the open file ({error})") from None
    return File(path, "utf-8" if isinstance(chunk, str) else None)


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(512)


@contextmanager
def _contents(path: Path, options: ReadOptions, warnings: list[str]) -> Iterator[IO[Any] | None]:
    """What is packed in the file, or None if it is plain."""
    start = _start(path)
    if magic := next((magic for magic in _DECOMPRESSORS if re.match(magic, start)), None):
        with _DECOMPRESSORS[magic](path) as stream:
            yield stream
    elif start.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(path) as archive:
            sizes = {m.filename: m.file_size for m in archive.infolist() if not m.is_dir()}
            if sizes.keys() & {"[Content_Types].xml", "content.xml"}:
                options.check_size(size=sum(sizes.values()))
                yield _sheet_as_csv(path, options.sheet, warnings)
            else:
                yield archive.open(_choose_member(list(sizes), warnings))
    elif start[257:263] in (b"ustar\0", b"ustar ") and b"\0" in start[:257]:
        with tarfile.open(path) as tar:
            yield tar.extractfile(_choose_member([m.name for m in tar if m.isfile()], warnings))
    else:
        is_old_excel = start.startswith(b"\xd0\xcf\x11\xe0")
        yield _sheet_as_csv(path, options.sheet, warnings) if is_old_excel else None


def _choose_member(names: list[str], warnings: list[str]) -> str:
    """The archive's only data file, or the only one whose name suggests ratings."""
    names = [name for name in names if not _CLUTTER.search(name)]
    likely = names if len(names) == 1 else list(filter(_RATINGS.search, names))
    if len(likely) != 1:
        raise InputError(f"the archive holds {len(names)} files: unpack the one with the ratings")
    if len(names) > 1:
        warnings.append(f"of the archive's {len(names)} files, {likely[0]!r} was read")
    return likely[0]


def _sheet_as_csv(path: Path, name: str | None, warnings: list[str]) -> IO[str]:
    """A sheet has titles and headers as a text file does, so it is read as one, a row a line."""
    try:
        with path.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        heights = {sheet: book.get_sheet_by_name(sheet).height for sheet in book.sheet_names}
        filled = [sheet for sheet in heights if heights[sheet]]
        if not filled:
            raise InputError("the workbook holds no data")
        if name is None:
            name = max(filled, key=lambda sheet: heights[sheet])
            if len(filled) > 1:
                warnings.append(f"the longest sheet, {name!r}, was read; --sheet chooses another")
        if name not in filled:
            raise InputError(f"--sheet: no data in a sheet {name!r}; choose from {filled}")
        cells = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    except calamine.CalamineError as error:
        raise InputError(f"the workbook is damaged or cannot be used ({error})") from None
    text = io.StringIO()
    if len(cells[0]) == 1:  # ids, or whole lines pasted into one column
        text.writelines(f"{_as_typed(cell)}\n" for (cell,) in cells)
    else:
        csv.writer(text, quoting=csv.QUOTE_ALL).writerows(map(_as_typed, row) for row in cells)
    text.seek(0)
    return text


def _as_typed(cell: object) -> str:
    """A spreadsheet holds every number as a float, and shows 15 digits of it."""
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() and abs(cell) < 2**53 else f"{cell:.15G}"
    return re.sub(r"[\r\n]+", " ", str(cell))
