"""The look that all figures share, and the paper's symbols."""

from typing import Any, NamedTuple

import numpy as np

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
MARKERS = "os^Dv<"
PHASE_COLOURS = {"paramagnetic": "#DDDDDD", "ferromagnetic": SKY, "mixed": ORANGE, "glassy": PURPLE}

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
    "pdf.fonttype": 42,
    "savefig.dpi": 200,
}

SYMBOLS = {
    "p": "p",
    "q": "q",
    "p_hat": r"\hat{p}",
    "q_hat": r"\hat{q}",
    "degree": "c",
    "attack": "f",
    "n": "n",
}
_LABELS = {
    "p": "signal level $p$",
    "q": "reputation bias $q$",
    "p_hat": r"assumed signal level $\hat{p}$",
    "q_hat": r"assumed reputation bias $\hat{q}$",
    "degree": "mean degree $c$",
    "attack": "noisy share $f$",
    "n": "size $n$",
    "steps": r"step $\ell$",
    "error": r"error $\varepsilon$",
    "radius": "spectral radius $R$",
    "rho": r"squared gap $\rho$",
    "decay_rate": r"decay rate $\lambda$",
    "p_learnt": "learnt signal level",
    "location": "phase boundary",
}


class Scale(NamedTuple):
    colours: str
    low: float | None
    high: float | None


# Fixed, so that simulation and theory can be compared by eye across figures.
SCALES = {
    "error": Scale("viridis", 0.0, 0.5),
    "iterations": Scale("magma", 0.0, None),
    "radius": Scale("cividis", 0.0, 1.2),
}


def label(column: str) -> str:
    return _LABELS.get(column, column.replace("_", " "))


def setting(column: str, value: Any) -> str:
    """Such as "q = 0.6"."""
    if isinstance(value, str):
        return f"{label(column)}: {value}"
    number = f"{value:,}" if isinstance(value, int | np.integer) else f"{value:g}"
    return f"${SYMBOLS[column]}$ = {number}" if column in SYMBOLS else f"{label(column)} = {number}"


def blank(width: float, height: float) -> Figure:
    import matplotlib.figure

    return matplotlib.figure.Figure(figsize=(width, height), layout="constrained")


def panels(rows: int = 1, columns: int = 1) -> tuple[Figure, list[Axes]]:
    """A figure as wide as one column of a journal, or as two."""
    width = 3.9 if columns == 1 else 7.2
    figure = blank(width, rows * (2.5 if columns > 2 else 3.0))
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def title(axes: Axes, text: str) -> None:
    """Title a panel, with its letter if it has neighbours."""
    siblings = [other for other in axes.figure.axes if other.get_label() != "<colorbar>"]
    letter = rf"$\mathbf{{({chr(ord('a') + siblings.index(axes))})}}$ " if len(siblings) > 1 else ""
    axes.set_title(letter + text)
