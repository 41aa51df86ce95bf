"""Opening a text file of unknown compression, encoding and size."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, cast

from repsys.errors import InputError
from repsys.ratings.options import InferOptions

LONGEST_LINE = 1 << 20  # bytes
_MOST_COMPRESSION = 100
_MARKS = {  # UTF-32's little-endian mark begins like UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Western words are mostly ASCII. Other scripts come in runs, and UTF-8 has its own pairs.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2-\xc5][\x80-\xbf]|\xe2\x80")
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"\xfd7zXZ": "compressed with xz",
    b"BZh91AY": "compressed with bzip2",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
    b"\x1f\x8b": "compressed twice",
    b"PAR1": "Parquet inside gzip",
}


def open_text(path: Path, encoding: str) -> IO[str]:
    """The decoded text, in which every line ends in \\n."""
    return io.TextIOWrapper(
        _open_bytes(path), encoding="utf-8-sig" if encoding == "utf-8" else encoding
    )


def vet(path: Path, options: InferOptions, warnings: list[str]) -> str:
    """Check that the whole file is text within the size limits, and return its encoding."""
    if not _is_gzip(path):
        check_size(0, path.stat().st_size, options)
    start = next(_chunks(path), b"")
    for magic, what in _OTHER_FORMATS.items():
        if start.startswith(magic):
            raise InputError(f"the file is {what}: unpack it, or save it as CSV")
    _check_extent(path, options)

    declared = _marked_encoding(start) or options.encoding
    encoding = declared or _unmarked_encoding(start)
    line = _first_undecodable_line(path, encoding)
    if line is None:
        return encoding
    if declared or encoding != "utf-8":
        raise InputError(f"line {line}: the text is not valid {encoding}; check --encoding")
    if not _looks_western(path):
        raise InputError(
            f"line {line}: the text is not UTF-8, or mixes encodings; "
            "name its encoding with --encoding, or save it as UTF-8"
        )
    warnings.append(
        f"line {line} is not UTF-8, so the file was read as Western European (cp1252); "
        "if names look wrong, give --encoding"
    )
    return "cp1252"


def check_size(rows: int, size: int, options: InferOptions) -> None:
    if rows > options.max_rows:
        raise InputError(f"more than {options.max_rows:,} rows; --max-rows raises the limit")
    if size > options.max_megabytes * 10**6:
        raise InputError(
            f"more than {options.max_megabytes:,} MB of data; --max-megabytes raises the limit"
        )


def _is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"


def _open_bytes(path: Path) -> IO[bytes]:
    return cast(IO[bytes], gzip.open(path)) if _is_gzip(path) else path.open("rb")


def _chunks(path: Path) -> Iterator[bytes]:
    with _open_bytes(path) as file:
        try:
            while chunk := file.read(LONGEST_LINE):
                yield chunk
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError(f"the gzip data is damaged or cut short ({error})") from None


def _check_extent(path: Path, options: InferOptions) -> None:
    """Measure the file before any of it is kept, so that a gzip bomb costs no memory."""
    lines = size = 0
    plausible = max(100 * 10**6, _MOST_COMPRESSION * path.stat().st_size)
    for chunk in _chunks(path):
        ends = chunk.count(b"\n") or chunk.count(b"\r")
        if not ends and len(chunk) == LONGEST_LINE:
            raise InputError(f"line {lines + 1}: over 1 MB long, so this is no table of ratings")
        lines, size = lines + ends, size + len(chunk)
        check_size(lines, size, options)
        if size > plausible:
            raise InputError(
                f"the gzip data expands more than {_MOST_COMPRESSION}-fold, which ratings do not; "
                "if it is sound, unpack it first"
            )


def _marked_encoding(start: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)


def _unmarked_encoding(start: bytes) -> str:
    """UTF-16 betrays itself by the zero byte in every digit, delimiter and line end."""
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 10:
        return "utf-8"
    return "utf-16-be" if even > odd else "utf-16-le"


def _first_undecodable_line(path: Path, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for chunk in _chunks(path):
            text = decoder.decode(chunk)
            if "\0" in text:
                line += text.count("\n", 0, text.index("\0"))
                raise InputError(f"line {line}: a zero byte, so the file is damaged or not text")
            line += text.count("\n")
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return line + error.object[: error.start].decode(encoding, "replace").count("\n")
    except UnicodeError:
        return line
    return None


def _looks_western(path: Path) -> bool:
    foreign = any(_NOT_WESTERN.search(chunk) for chunk in _chunks(path) if not chunk.isascii())
    return not foreign and _first_undecodable_line(path, "cp1252") is None
