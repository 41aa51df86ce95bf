"""The look that all figures share."""

import os
import sys
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, suppress
from itertools import cycle
from typing import Any, NamedTuple

from repsys.plotting.types import Axes, Figure

# Okabe and Ito's palette, which stays distinct under colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
GREY = "#555555"
# These colours, four of Paul Tol's, serve once those six are taken.
_SPARE_COLOURS = ("#882255", "#999933", "#332288", "#44AA99")
_MARKERS = "os^Dv<>"
_SPARE_MARKERS = "PX*p"  # in all one more than the colours, so that a pair takes long to repeat
# These methods look the same in every figure. Any other gets a colour and a marker that are free.
METHOD_LOOKS = {
    "bp": (BLUE, "o"),
    "aware": (GREEN, "^"),
    "learnt": (ORANGE, "x"),
    "eigentrust": (PURPLE, "D"),
    "averaged": (SKY, "v"),
    "reinforced": (VERMILION, "<"),
    "survey": (VERMILION, ">"),
    "exact": ("black", "s"),
}
MAJORITY: dict[str, Any] = {"label": "majority rule", "color": GREY, "marker": "s"}
PHASE_COLOURS = {"paramagnetic": "#AAAAAA", "ferromagnetic": SKY, "mixed": ORANGE, "glassy": PURPLE}

_RC: dict[Any, Any] = {
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.formatter.useoffset": False,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.2,
    "lines.markersize": 3,
    "lines.markeredgewidth": 0.7,
    "legend.fontsize": 8.5,
    "legend.frameon": False,
    "legend.labelspacing": 0.3,
    "hatch.linewidth": 0.5,
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}


class Scale(NamedTuple):
    """A colour map and its limits. A limit of None is taken from the data."""

    colours: str
    low: float | None
    high: float | None


# These scales are fixed, so that simulation and theory can be compared by eye across figures.
SCALES = {
    "error": Scale("viridis", 0.0, 0.5),
    "iterations": Scale("magma", 0.0, None),
    "radius": Scale("cividis", 0.0, 1.2),
}


def our_style() -> AbstractContextManager[None]:
    """Matplotlib's own defaults with our changes, in place of all that the user has set."""
    _load_matplotlib()
    import matplotlib as mpl

    # These two say where figures are shown, and not how they look.
    kept = ("backend", "interactive")
    defaults = {name: value for name, value in mpl.rcParamsDefault.items() if name not in kept}
    return mpl.rc_context(defaults | _RC)


def _load_matplotlib() -> None:
    """Import Matplotlib even if it does not know the backend in MPLBACKEND, as we need none."""
    if "matplotlib" in sys.modules or not (backend := os.environ.get("MPLBACKEND")):
        return
    del os.environ["MPLBACKEND"]
    try:
        import matplotlib as mpl
    finally:
        os.environ["MPLBACKEND"] = backend
    with suppress(ValueError):
        mpl.rcParams["backend"] = backend


def looks() -> Iterator[tuple[str, str]]:
    """An endless supply of a colour and a marker."""
    return zip(cycle((*COLOURS, *_SPARE_COLOURS)), cycle(_MARKERS + _SPARE_MARKERS))


def method_looks(methods: Collection[str]) -> list[tuple[str, str]]:
    """A colour and a marker for each of the methods that are drawn together."""
    taken = {part for name in methods for part in METHOD_LOOKS.get(name, ())}
    colours = [colour for colour in (*_SPARE_COLOURS, *COLOURS) if colour not in taken]
    markers = [
        marker for marker in _SPARE_MARKERS + _MARKERS if marker not in (*taken, MAJORITY["marker"])
    ]
    free = zip(cycle(colours), cycle(markers))
    return [METHOD_LOOKS.get(name) or next(free) for name in methods]


def blank(width: float, height: float) -> Figure:
    """An empty figure of this size in inches. It needs no pyplot, and so no display."""
    from repsys.plotting.styled_figure import StyledFigure

    return StyledFigure(figsize=(width, height), layout="constrained")


def size(rows: int, columns: int) -> tuple[float, float]:
    """A figure's width and height in inches. It is as wide as one or two columns of a journal."""
    return 3.9 if columns == 1 else 7.2, rows * (2.6 if columns > 2 else 3.0)


def panels(rows: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
    """A figure with a grid of plain Matplotlib axes, for data that is not a study's table."""
    figure = blank(*size(rows, columns))
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def title(axes: Axes, text: str) -> None:
    """Title a panel, with its letter if it has neighbours."""
    siblings = [other for other in axes.figure.axes if other.get_label() != "<colorbar>"]
    mark = rf"$\mathbf{{({letter(siblings.index(axes))})}}$ " if len(siblings) > 1 else ""
    axes.set_title(mark + text)


def letter(place: int) -> str:
    """a to z, then aa, bb and so on."""
    return chr(ord("a") + place % 26) * (1 + place // 26)
