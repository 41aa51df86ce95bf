"""A picture of what `infer` found. Matplotlib loads only once it is drawn."""

from typing import Any

import numpy as np

from repsys.plotting.style import BLUE, VERMILION, blank, title
from repsys.plotting.types import Axes, Figure, Table
from repsys.ratings.summary import printable

# The verdicts are drawn in this order, so that the undecided never hide the others.
_LOOKS = {"undecided": ("#999999", "s"), "good": (BLUE, "o"), "bad": (VERMILION, "v")}
_LINE: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 0.7}
_CHANCE = "chance of a positive rating"
_NAMED = {"bad": 10, "undecided": 5, "good": 5}  # Panel (a) shows this many of a large table.
_MOST_POINTS = 5000  # Panel (c) draws at most this many entities of each verdict.


def reputations(table: Table) -> Figure:
    """Draw the table of any model. The figure's label is its caption, with the warnings.

    `table.attrs["summary"]` is `infer`'s summary, as in a table read from a run's Parquet file.
    A table stored before release 1.2.0 has no verdicts, and gets only the model's panel.
    """
    summary = table.attrs["summary"]
    rated = table[table.ratings_received > 0]
    rated.attrs = {}  # pandas would copy them at every step.
    file = summary.get("file") or "the ratings"
    subject = f"{len(table):,} entities, {summary['model']} model"
    heading = f"{_drawable(file, 40)}: {subject}"
    caption = f"Reputations from {printable(file, 100)}: {subject}."
    model_caption = (
        "The model's log odds that a rated entity is reliable, against its mean rating. "
        "`reputation` is +1 above the dotted line."
    )
    if "verdict" in table:
        figure = blank(7.2, 5.4)
        axes = figure.subplot_mosaic("ab;ac")
        verdicts = summary["verdicts"]
        _draw_intervals(axes["a"], rated, verdicts["line"])
        _draw_counts(axes["b"], rated, verdicts["line"])
        _draw_model(axes["c"], rated, summary["model"])
        _draw_legend(figure, verdicts)
        caption += (
            " (a) The chance of a positive rating, with its 90% interval, for the clearest good "
            "and bad entities and the most rated undecided ones. After each id come its positive "
            "and negative ratings. A verdict needs the whole interval, and the entity's own share "
            f"of positive ratings, on one side of the dashed line at {verdicts['line']:.3f}. "
            "(b) That chance against the number of ratings. Entities with equal counts "
            f"share a point. (c) {model_caption} It shows up to {_MOST_POINTS:,} of each verdict."
        )
    else:
        figure = blank(5.4, 3.6)
        _draw_model(figure.subplots(), rated.assign(verdict="undecided"), summary["model"])
        caption += f" {model_caption} This table has no verdicts: infer it again to get them."
    if warnings := summary["warnings"]:
        heading += f" (see the summary's {'warnings' if warnings[1:] else 'warning'})"
    figure.suptitle(heading, parse_math=False, fontsize="medium")
    figure.set_label(" ".join([caption, *(f"Warning: {warning}." for warning in warnings)]))
    return figure


def _draw_intervals(axes: Axes, rated: Table, line: float) -> None:
    """A row for each of a few entities, with its id, counts, chance and interval."""
    shown = rated
    if len(rated) > sum(_NAMED.values()):
        clearest_first = {
            "bad": rated.chance_high,
            "undecided": -rated.ratings_received,
            "good": -rated.chance_low,
        }
        chosen = [
            clearest_first[verdict][rated.verdict == verdict].nsmallest(count).index
            for verdict, count in _NAMED.items()
        ]
        shown = rated.loc[np.concatenate(chosen)]
    shown = shown.sort_values("chance", ascending=False, kind="stable").reset_index(drop=True)
    for verdict, (colour, marker) in _LOOKS.items():
        rows = shown[shown.verdict == verdict]
        axes.hlines(rows.index, rows.chance_low, rows.chance_high, colour)
        axes.plot(rows.chance, rows.index, marker, color=colour, markersize=4)
    axes.axvline(line, **_LINE)
    labels = [
        f"{_drawable(row.entity, 16)}  (+{row.positive_received:,}, −{row.negative_received:,})"
        for row in shown.itertuples()
    ]
    axes.set_yticks(shown.index, labels, parse_math=False, fontsize=8.5)
    axes.set(xlabel=f"{_CHANCE}, 90% interval", ylim=(-0.7, len(shown) - 0.3))
    axes.set_ylabel("entity (positive and negative ratings)")
    is_all = len(shown) == len(rated)
    title(axes, "All rated entities" if is_all else f"{len(shown)} of the {len(rated):,} rated")


def _draw_counts(axes: Axes, rated: Table, line: float) -> None:
    """The chance against the number of ratings, with a point for each distinct pair of counts."""
    from matplotlib.ticker import LogLocator, NullFormatter

    points = rated.drop_duplicates(["positive_received", "negative_received"])
    points = points.assign(signed=points.positive_received + points.negative_received)
    _scatter(axes, points[points.signed > 0], "signed", "chance")
    axes.axhline(line, **_LINE)
    most = max(points.signed.max(), 4)
    axes.set(xscale="log", xlim=(0.8, 1.3 * most), xlabel="ratings received", ylabel=_CHANCE)
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if most < 200 else (1,)))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    title(axes, "All verdicts")


def _draw_model(axes: Axes, rated: Table, model: str) -> None:
    """The model's log odds against the mean rating, coloured by verdict."""
    shown = rated.sample(frac=1, random_state=0).groupby("verdict").head(_MOST_POINTS)
    _scatter(axes, shown, "mean_rating", "log_odds")
    axes.axhline(0, color="black", linestyle=":", linewidth=0.7)
    largest = shown.log_odds.abs().max()
    if largest > 20:  # On a linear scale, a few hubs would squash the rest.
        axes.set_yscale("symlog", linthresh=1)
    elif largest < 0.9:  # Tiny log odds should look tiny.
        axes.set_ylim(-1, 1)
    axes.set(xlabel="mean rating received", ylabel="log odds of being reliable")
    title(axes, f"The {model} model's score")


def _scatter(axes: Axes, rows: Table, x: str, y: str) -> None:
    for verdict, (colour, marker) in _LOOKS.items():
        own = rows[rows.verdict == verdict]
        size, alpha = (16, 1.0) if len(own) < 30 else (8, 0.7)  # A rare verdict must stand out.
        axes.scatter(
            own[x], own[y], size, colour, marker=marker, alpha=alpha, lw=0, rasterized=True
        )


def _draw_legend(figure: Figure, verdicts: dict[str, Any]) -> None:
    from matplotlib.lines import Line2D

    keys = [
        Line2D([], [], color=colour, marker=marker, ms=5, lw=0, label=f"{verdicts[name]:,} {name}")
        for name, (colour, marker) in reversed(_LOOKS.items())
    ]
    meaning = f"{verdicts['line']:.3f}: twice the usual odds of a negative rating"
    keys.append(Line2D([], [], label=meaning, **_LINE))
    figure.legend(handles=keys, loc="outside lower center", ncols=4)


def _drawable(text: str, longest: int) -> str:
    """A user's text, shortened, with an escape for each character that the font lacks."""
    from matplotlib.font_manager import FontProperties, findfont, get_font

    font = get_font(findfont(FontProperties()))
    escaped = "".join(c if font.get_char_index(ord(c)) else ascii(c)[1:-1] for c in text)
    return printable(escaped, longest)
