"""Opening a text file of unknown encoding."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from repsys.reading.options import ReadOptions
from repsys.reading.unpack import File
from repsys.support.errors import InputError

_LONGEST_LINE = 1 << 20  # bytes
_MARKS = {  # UTF-32's little-endian mark begins like UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# Bytes that Western European text in cp1252 would not hold: four non-ASCII bytes in a row, as in
# other scripts, or the pairs with which UTF-8 writes accents and punctuation.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\xc2-\xc5][\x80-\xbf]|\xe2\x80")


def decoded(file: File, options: ReadOptions, warnings: list[str]) -> IO[str]:
    """Open the text, once all of it is known to decode. Its lines end in \\n."""
    return file.path.open(encoding=file.encoding or _encoding(file.path, options, warnings))


def _encoding(path: Path, options: ReadOptions, warnings: list[str]) -> str:
    """The encoding that is marked or given, or else UTF-8, UTF-16 or cp1252 if one fits."""
    start = next(_chunks(path), b"")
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


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(lambda: file.read(_LONGEST_LINE), b"")


def count_lines(path: Path, options: ReadOptions) -> int:
    """Count the line ends, and refuse a file with too many or with an endless line."""
    lines = 0
    for chunk in _chunks(path):
        ends = chunk.count(b"\n") or chunk.count(b"\r")
        if not ends and len(chunk) == _LONGEST_LINE:
            raise InputError(f"line {lines + 1}: over 1 MB long, so this is no table of ratings")
        lines += ends
        options.check_size(rows=lines)
    return lines


def _marked_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark declares, if there is one."""
    return next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)


def _unmarked_encoding(start: bytes) -> str:
    """UTF-16 if zero bytes alternate with others, as in its digits and commas, and else UTF-8."""
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 10:
        return "utf-8"
    return "utf-16-be" if even > odd else "utf-16-le"


def _first_undecodable_line(path: Path, encoding: str) -> int | None:
    """The number of that line, or None if all decode. A zero byte raises InputError."""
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
