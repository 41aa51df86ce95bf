"""A figure as the page shows it: the picture, its caption, and its files for download."""

import base64
import io
import re
import struct
import zipfile
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from repsys.paper.report.run import Source

_MOST_DATA_BYTES = 5_000_000  # a figure with larger tables links to them, and holds no copy


class Download(NamedTuple):
    text: str
    address: str
    file: str


class ShownFigure(NamedTuple):
    name: str
    label: str  # such as "Figure 5"
    picture: str  # a data URL
    width: int  # in pixels
    height: int
    caption: str
    settings: str  # the caption's second half
    downloads: list[Download]


def shown_figure(
    name: str, label: str, caption: str, files: list[Path], sources: list[Source]
) -> ShownFigure:
    """`files` are the figure's PDF and PNG, and `sources` the tables that it was drawn from."""
    pdf, png = (path.read_bytes() for path in files)
    width, height = struct.unpack(">II", png[16:24])  # from the PNG's header
    # A dataset's warnings have a place of their own on the page.
    caption, *settings = re.split(
        r" (?=Settings: )", caption.partition(" Warning: ")[0], maxsplit=1
    )
    downloads = [Download("PDF", _data_url("application/pdf", pdf), files[0].name)]
    downloads += _data(name, [source.files[1] for source in sources])
    picture = _data_url("image/png", png)
    return ShownFigure(name, label, picture, width, height, caption, "".join(settings), downloads)


def _data(name: str, tables: list[Path]) -> list[Download]:
    """The CSV files as one archive inside the page or, if they are large, as links out of it."""
    if not tables or sum(path.stat().st_size for path in tables) > _MOST_DATA_BYTES:
        links = {path.name: f"{path.parent.name}/{path.name}" for path in tables}
        return [Download(link, quote(link), file) for file, link in links.items()]
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path in tables:  # a plain ZipInfo has a fixed date, so the page's bytes stay the same
            entry = zipfile.ZipInfo(path.name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    address = _data_url("application/zip", content.getvalue())
    return [Download("Data (zipped CSV)", address, f"{name}.zip")]


def _data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
