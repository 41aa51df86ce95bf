"""The look that all figures share."""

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
MARKERS = "os^Dv<>"  # one more than the colours, so that pairs of them take long to repeat
# A method looks the same in every figure.
METHOD_LOOKS = {
    "bp": (BLUE, "o"),
    "aware": (GREEN, "^"),
    "learnt": (ORANGE, "x"),
    "eigentrust": (PURPLE, "D"),
    "averaged": (SKY, "v"),
    "reinforced": (VERMILION, "<"),
    "survey": (VERMILION, ">"),
}
MAJORITY: dict[str, Any] = {"label": "majority rule", "color": GREY, "marker": "s"}
# The keywords of a legend with a frame, for one that may lie among the points.
BOXED: dict[str, Any] = {
    "frameon": True,
    "framealpha": 1,
    "edgecolor": "#CCCCCC",
    "fancybox": False,
}
PHASE_COLOURS = {"paramagnetic": "#AAAAAA", "ferromagnetic": SKY, "mixed": ORANGE, "glassy": PURPLE}

RC: dict[Any, Any] = {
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
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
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


def blank(width: float, height: float) -> Figure:
    """An empty figure of this size in inches. It needs no pyplot, and so no display."""
    import matplotlib.figure

    return matplotlib.figure.Figure(figsize=(width, height), layout="constrained")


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
