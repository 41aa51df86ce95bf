"""Figures 1, 2 and 13: drawings that need no data."""

from typing import Any

import numpy as np

from repsys.plotting.panel import legend_entry
from repsys.plotting.style import BLUE, GREEN, VERMILION, blank
from repsys.plotting.types import Axes, Figure

Point = tuple[float, float]
_RADIUS = 0.24
_UNRELIABLE = "#B0B0B0"


def collusion() -> Figure:
    figure, axes = _canvas(2.3, 1.5)
    good = [(-1.8, 0.0), (-0.6, 1.05), (-0.6, -1.05)]
    bad = [(1.8, 0.0), (0.6, 1.05), (0.6, -1.05)]
    for camp, fill in ((good, "white"), (bad, _UNRELIABLE)):
        for place in camp:
            _node(axes, place, fill=fill)
    praise = [(good[0], good[1]), (good[2], good[0]), (good[1], good[2])]
    praise += [(a, b) for a in bad for b in bad if a != b]
    for rater, ratee in praise:
        _rating(axes, rater, ratee, "+", GREEN, "-")
    for rater, ratee in ((bad[1], good[1]), (bad[2], good[2]), (good[2], bad[2])):
        _rating(axes, rater, ratee, "−", VERMILION, "--")
    _legend(
        figure,
        _symbol("reliable", "o", "white"),
        _symbol("unreliable", "o", _UNRELIABLE),
        legend_entry("positive rating", color=GREEN),
        legend_entry("negative rating", color=VERMILION, linestyle="--"),
    )
    figure.set_label(
        "Collusion. Unreliable entities praise each other and defame the reliable ones, so "
        "counting the ratings that an entity receives can mislead."
    )
    return figure


def factor_graph() -> Figure:
    figure, axes = _canvas(2.6, 1.5)
    i, j = (0.0, 0.0), (2.2, 0.0)
    for place, name, side in (((-2.0, 1.1), "k", 1), ((-2.0, -1.1), "l", -1)):
        factor = _bond(axes, place, i)
        _node(axes, place, f"$r_{name}$")
        _message(axes, place, factor, rf"$h_{{{name} \to i}}$", side, BLUE)
        _message(axes, factor, i, rf"$u_{{{name} \to i}}$", side, VERMILION)
    factor = _bond(axes, i, j)
    _message(axes, i, factor, r"$h_{i \to j}$", 1, BLUE)
    _message(axes, factor, j, r"$u_{i \to j}$", 1, VERMILION)
    axes.text(factor[0], -0.2, r"$e^{\beta J_{ij} r_i r_j}$", ha="center", va="top", size=12)
    axes.plot([0, 0.3], [0, -1.0], color="black", linewidth=0.9, zorder=1)
    _factor(axes, (0.3, -1.0), "black")
    axes.text(0.48, -1.0, r"$e^{\beta B r_i}$", va="center", size=12)
    _node(axes, i, "$r_i$")
    _node(axes, j, "$r_j$")
    _legend(figure, _symbol("variable", "o", "white"), _symbol("factor", "s", "black"))
    figure.set_label(
        "One step of belief propagation (BP). Node i adds the field B to the biases u from all "
        "neighbours but j, and sends the sum h towards j."
    )
    return figure


def attack_graph() -> Figure:
    figure, axes = _canvas(2.6, 1.5)
    noisy, honest = (0.8, 0.0), (-0.8, 0.0)
    leaves = {(x, y): noisy if x > 0 else honest for x in (-2.1, 2.1) for y in (-1.05, 1.05)}
    for a, b in (*leaves.items(), (honest, noisy)):
        is_noise = noisy in (a, b)
        x, y = _bond(axes, a, b, VERMILION if is_noise else "black")
        text = r"$J = \eta$" if is_noise else r"$J = \xi r r'$"
        shift = -0.2 * np.sign(x)
        axes.text(x + shift, y + (0.28 if y >= 0 else -0.32), text, ha="center", va="center")
        _node(axes, a)
    _node(axes, noisy, fill="#F3C6A5")
    _legend(
        figure,
        _symbol("entity", "o", "white"),
        _symbol("noisy entity", "o", "#F3C6A5"),
        _symbol("rating", "s", "black"),
        _symbol("coin toss", "s", VERMILION),
    )
    figure.set_label(
        "The factor graph under attack. Every rating of a noisy entity is a coin toss, and BP "
        "is not told which ones."
    )
    return figure


def _canvas(half_width: float, half_height: float) -> tuple[Figure, Axes]:
    figure = blank(3.9, 2.9)
    axes = figure.subplots()
    axes.set(xlim=(-half_width, half_width), ylim=(-half_height, half_height), aspect="equal")
    axes.set_axis_off()
    return figure, axes


def _node(axes: Axes, place: Point, text: str = "", fill: str = "white") -> None:
    from matplotlib.patches import Circle

    axes.add_patch(Circle(place, _RADIUS, facecolor=fill, edgecolor="black", zorder=3))
    axes.text(*place, text, ha="center", va="center", size=12, zorder=4)


def _factor(axes: Axes, place: Point, colour: str) -> None:
    axes.plot(*place, marker="s", markersize=9, color=colour, zorder=2)


def _bond(axes: Axes, a: Point, b: Point, colour: str = "black") -> Point:
    """Join two variables through a factor, and return its place."""
    axes.plot(*zip(a, b, strict=True), color="black", linewidth=0.9, zorder=1)
    middle = ((a[0] + b[0]) / 2, (a[1] + b[1]) / 2)
    _factor(axes, middle, colour)
    return middle


def _message(axes: Axes, a: Point, b: Point, text: str, side: int, colour: str) -> None:
    """A labelled arrow beside the edge from a to b: on its left if `side` is 1, else its right."""
    start, along, beside = _segment(a, b)
    offset = start + 0.17 * side * beside
    _arrow(axes, offset + 0.27 * along, offset + 0.77 * along, color=colour)
    place = offset + 0.52 * along + 0.24 * side * beside
    axes.text(place[0], place[1], text, color=colour, ha="center", va="center", size=11)


def _rating(axes: Axes, a: Point, b: Point, sign: str, colour: str, line: str) -> None:
    """An arrow from the rater at a to the ratee at b, marked with the rating's sign."""
    start, along, beside = _segment(a, b)
    gap = 1.15 * _RADIUS * along / np.hypot(*along)
    offset = start + 0.07 * beside
    _arrow(axes, offset + gap, offset + along - gap, color=colour, linestyle=line)
    place = offset + along / 2 + 0.14 * beside
    axes.text(place[0], place[1], sign, color=colour, ha="center", va="center", size=11)


def _segment(a: Point, b: Point) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The start of a segment, the vector along it, and the unit vector to its left."""
    along = np.subtract(b, a)
    return np.array(a), along, np.array([-along[1], along[0]]) / np.hypot(*along)


def _arrow(axes: Axes, tail: np.ndarray, head: np.ndarray, **look: Any) -> None:
    from matplotlib.patches import FancyArrowPatch

    look |= {"arrowstyle": "-|>", "mutation_scale": 9, "shrinkA": 0, "shrinkB": 0}
    axes.add_patch(FancyArrowPatch(tuple(tail), tuple(head), **look))


def _symbol(text: str, marker: str, fill: str) -> Any:
    return legend_entry(text, marker=marker, markersize=8, markerfacecolor=fill, linestyle="none")


def _legend(figure: Figure, *keys: Any) -> None:
    figure.legend(handles=keys, loc="outside lower center", ncols=2)
