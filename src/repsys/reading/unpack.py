"""Turning a pipe, an archive or a workbook into a plain file, which can be read twice."""

import bz2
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

from repsys.reading.options import ReadOptions
from repsys.reading.structured import unreadable
from repsys.reading.workbooks import sheet_as_csv
from repsys.support.errors import InputError

_MOST_COMPRESSION = 100
_MOST_LAYERS = 3  # such as a workbook in a tar archive in gzip
_DECOMPRESSORS: dict[bytes, Callable[[Path], Any]] = {  # by how the file begins
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
    rb"\x28\xb5\x2f\xfd": lambda path: pa.input_stream(path, compression="zstd"),
}
_UNREADABLE = {  # by how the file begins
    b"SQLite format 3\0": "an SQLite database",
    b"\x93NUMPY": "a NumPy array",
    b"\x89HDF": "HDF5",
    b"MATLAB 5.0": "a MATLAB file",
    b"ARROW1\0": "a Feather file",
    b"\x80\x04\x95": "a pickle",
    b"\x80\x05\x95": "a pickle",
    b"X\n\0\0\0": "R data",
    b"RDX3\n": "R data",
    b"%PDF-": "a PDF",
}
_DAMAGE = (EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError, OSError)
_CLUTTER = re.compile(r"__MACOSX|(^|/)(\.[^/]|readme|licen[cs]e|meta\.)[^/]*$", re.IGNORECASE)
_RATINGS = re.compile(r"(^|/)(out|ratings?|edges)\.[^/]*$")  # as KONECT and MovieLens call them


class File(NamedTuple):
    """A plain file on disk."""

    path: Path
    encoding: str | None = None  # known only if we wrote the text ourselves
    is_sheet: bool = False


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
                    file = file._replace(is_sheet=isinstance(inside, io.StringIO))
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
    for beginning, name in _UNREADABLE.items():
        if start.startswith(beginning):
            raise unreadable(name)
    if magic := next((magic for magic in _DECOMPRESSORS if re.match(magic, start)), None):
        with _DECOMPRESSORS[magic](path) as stream:
            yield stream
    elif start.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(path) as archive:
            sizes = {m.filename: m.file_size for m in archive.infolist() if not m.is_dir()}
            if sizes.keys() & {"[Content_Types].xml", "content.xml"}:
                options.check_size(size=sum(sizes.values()))
                yield sheet_as_csv(path, options.sheet, warnings)
            else:
                yield archive.open(_choose_member(list(sizes), warnings))
    elif start[257:263] in (b"ustar\0", b"ustar ") and b"\0" in start[:257]:
        with tarfile.open(path) as tar:
            yield tar.extractfile(_choose_member([m.name for m in tar if m.isfile()], warnings))
    else:
        is_old_excel = start.startswith(b"\xd0\xcf\x11\xe0")
        yield sheet_as_csv(path, options.sheet, warnings) if is_old_excel else None


def _choose_member(names: list[str], warnings: list[str]) -> str:
    """The archive's only data file, or the only one whose name suggests ratings."""
    names = [name for name in names if not _CLUTTER.search(name)]
    likely = names if len(names) == 1 else list(filter(_RATINGS.search, names))
    if len(likely) != 1:
        raise InputError(f"the archive holds {len(names)} files: unpack the one with the ratings")
    if len(names) > 1:
        warnings.append(f"of the archive's {len(names)} files, {likely[0]!r} was read")
    return likely[0]
