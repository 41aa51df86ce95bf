"""A panel that remembers the rows drawn in it, and takes its title and legend from them."""

import math
from collections.abc import Iterator
from itertools import cycle
from typing import Any, NamedTuple

from repsys.cells import Cell
from repsys.plotting import labels
from repsys.plotting.pointing import Layer, Span
from repsys.plotting.rows import (
    NUMERICAL,
    TRUTH,
    default,
    distinct,
    follows_truth,
    groups,
    is_numeric,
    kind_of,
    matching_section,
    matters,
    settings,
    values,
)
from repsys.plotting.style import GREY, looks, method_looks
from repsys.plotting.types import Axes, Table

Look = dict[str, Any]  # Matplotlib's keywords for a curve


class Trace(NamedTuple):
    """A curve, a set of points or a map."""

    rows: Table
    along: tuple[str, ...]  # the columns that the axes show
    artist: Any
    label: str | None
    kind: type[Cell]
    settings: dict[str, list[Any]]  # the values of each parameter that matters
    at_truth: set[str]  # holds p̂ if it equals p in every row, and likewise q̂


class Panel:
    """Matplotlib axes whose methods draw columns of a table, named by `x` and `y`.

    `look` stands for Matplotlib's keywords, such as `color` and `label`.
    """

    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        self.traces: list[Trace] = []
        self.notes: list[str] = []  # sentences for the caption
        self.subject = ""
        self._named: tuple[str, ...] = ()
        self._explanations: list[Any] = []
        self._placement: Look = {}
        self._layers: list[tuple[Layer, bool]] = []  # each with whether it is a map
        self._name_of_y = ""
        self._names_on_x: dict[str, None] = {}  # in their order, if x is not a scale of numbers

    def record(
        self, rows: Table, *along: str, artist: Any = None, label: str | None = None
    ) -> None:
        """Remember the rows drawn. They may differ only in the parameters `along` the axes."""
        found = {name: own for name, own in settings(rows).items() if matters(rows, name)}
        at_truth = {name for name in found if follows_truth(rows, name)}
        for name, own in found.items():
            if len(own) > 1 and name not in (*along, *at_truth):
                raise ValueError(f"rows that differ in {name} were drawn as one: use cross_section")
        self.traces.append(Trace(rows, along, artist, label, kind_of(rows), found, at_truth))

    def place(self, rows: Table, result: str, across: Span, up: Span, is_map: bool = False) -> None:
        """Remember where each row's result was drawn, so that a reader can point at it."""
        self._layers.append((Layer(self.axes, rows, result, across, up), is_map))

    def layers(self) -> list[Layer]:
        """All that was placed, with the y axis's final name."""
        return [
            layer if is_map else layer._replace(name=self._name_of_y)
            for layer, is_map in self._layers
        ]

    def points(self, rows: Table, x: str, y: str, bars: str = "se", **look: Any) -> None:
        """Open markers, with the bars of the column `<y>_<bars>`."""
        look = {"marker": "o", "linestyle": "none", "markerfacecolor": "white"} | look
        spread = rows[f"{y}_{bars}"].to_numpy(float) if f"{y}_{bars}" in rows.columns else None
        self._plot(rows, x, y, look | {"yerr": spread, "elinewidth": 0.6})

    def curve(self, rows: Table, x: str, y: str, **look: Any) -> None:
        """Points that are joined."""
        look.setdefault("linestyle", "-")
        look.setdefault("linewidth", 0.9)
        self.points(rows, x, y, **look)

    def line(self, rows: Table, x: str, y: str, **look: Any) -> None:
        """A line without markers or error bars, as for a theory. A single row becomes a dash."""
        self._plot(rows, x, y, {"marker": "_" if len(rows) == 1 else "", "markersize": 12} | look)

    def level(self, row: Table, y: str, **look: Any) -> None:
        """One row's result as a line across the panel."""
        label = look.pop("label", None)
        for height in values(row, y):
            self.record(row, artist=self.axes.axhline(height, linewidth=0.9, **look), label=label)
        self.place(row, y, (-math.inf, math.inf), (row[y].to_numpy(float),) * 2)

    def baseline(self, rows: Table, x: str, y: str, **look: Any) -> None:
        """A curve to compare the others with. It has no effect on the title or the caption."""
        self._draw(rows, x, y, look)

    def theory(self, table: Table, rows: Table, x: str, **look: Any) -> None:
        """Draw the theory's error through the simulated `rows`, if `table` has their settings."""
        like = matching_section(table, rows, x)
        if like.empty:
            self.leave_out(f"the theory for {look['label']}")
        else:
            self.line(like, x, "error", color=look["color"], linewidth=0.9)
            self.explain("theory", linewidth=0.9)

    def mark_prior(self, rows: Table) -> None:
        """Draw a dotted line at 1 − q, the error of trusting everybody."""
        self.axes.axhline(1 - rows.q.iloc[0], color=GREY, linestyle=":", linewidth=0.9)
        self.explain("1 − q", color=GREY, linestyle=":")

    def leave_out(self, what: str) -> None:
        """Say in the caption that something could not be drawn."""
        self.notes.append(f"Left out, as no rows have like settings: {what}.")

    def _plot(self, rows: Table, x: str, y: str, look: Look) -> None:
        label = look.pop("label", None)
        self.name_axes(x, y)
        if rows.empty:
            self.leave_out(label or labels.label(y))
            return
        self.record(rows, x, artist=self._draw(rows, x, y, look), label=label)

    def _draw(self, rows: Table, x: str, y: str, look: Look) -> Any:
        """Draw the rows and return the artist. Names along x give points that are not joined."""
        places = values(rows, x)
        if self._names_on_x or None in places or not is_numeric(rows, x):
            places = [labels.typeset(labels.spell(x, place)) for place in places]
            self._names_on_x |= dict.fromkeys(places)
            look = look | {"linestyle": "none"}
        heights = rows[y].to_numpy(float)
        if "yerr" in look:
            artist: Any = self.axes.errorbar(places, heights, **look)
        else:
            artist = self.axes.plot(places, heights, **look)[0]
        across = self.axes.convert_xunits(places)  # names become 0, 1, 2 and so on
        self.place(rows, y, (across, across), (heights, heights))
        return artist

    def log_x(self) -> None:
        self.axes.set_xscale("log")
        self.axes.xaxis.set_major_formatter("{x:,g}")
        self.axes.tick_params(axis="x", which="minor", labelbottom=False)

    def name_axes(self, x: str, y: str) -> None:
        self.axes.set_xlabel(labels.typeset(labels.label(x)))
        self.name_y(labels.label(y))

    def name_y(self, text: str) -> None:
        self._name_of_y = text
        self.axes.set_ylabel(labels.typeset(text))

    def title(self, subject: str, *named: str) -> None:
        """Set the subject. The title adds the `named` settings, and all that are not defaults."""
        self.subject, self._named = subject, named

    def explain(self, text: str, **look: Any) -> None:
        """Add an entry to the legend that explains a style."""
        self._explanations.append(legend_entry(text, **look))

    def legend(self, loc: str = "best", **placement: Any) -> None:
        """Ask for a legend, with Matplotlib's keywords. It is drawn by `finish`."""
        self._placement = {"loc": loc} | placement

    def legend_below(self) -> None:
        """Ask for a legend under the x axis, for a panel that its data fills."""
        tight = {"handlelength": 1.1, "handletextpad": 0.5, "columnspacing": 0.8, "borderpad": 0}
        self.legend("upper center", bbox_to_anchor=(0.5, 0), borderaxespad=4.2, ncols=4, **tight)

    def finish(self, told: set[str]) -> list[str]:
        """Draw the legend, and return phrases for the settings that all rows drawn share.

        `told` holds the entries of the figure's earlier legends. A panel that asked for no legend
        gets one only if it has an entry that is not among them.
        """
        if len("".join(names := list(self._names_on_x))) > 24:
            slanted: Look = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"}
            self.axes.set_xticks(range(len(names)), names, **slanted)
        held = self._settings()
        on_axes = {name for trace in self.traces for name in trace.along}
        shared: dict[str, str] = {}
        own: list[list[str]] = [[] for _ in held]
        for trace, fixed, phrases in zip(self.traces, held, own, strict=True):
            for name, value in fixed.items():
                unusual = name not in NUMERICAL and value != default(trace.kind, name)
                if name in on_axes or any(other.get(name, value) != value for other in held):
                    phrases += [labels.setting(name, value)] * unusual
                elif unusual or name in self._named:
                    shared[name] = labels.setting(name, value)
        self._draw_legend(own, told)
        return sorted(shared.values(), key=lambda phrase: " = " in phrase)  # words first

    def _settings(self) -> list[dict[str, Any]]:
        """For each trace, the value of each parameter that is not on its axes."""
        at_truth = {name for name in TRUTH if all(name in trace.at_truth for trace in self.traces)}
        return [
            {
                name: TRUTH[name] if name in at_truth or others else value
                for name, (value, *others) in trace.settings.items()
                if name not in trace.along
            }
            for trace in self.traces
        ]

    def _draw_legend(self, own: list[list[str]], told: set[str]) -> None:
        """Label each trace, adding its `own` phrases: the settings in which it differs."""
        entries = {}
        for trace, phrases in zip(self.traces, own, strict=True):
            if trace.label is not None:
                text = ", ".join(dict.fromkeys([*trace.label.split(", "), *phrases]))
                entries[labels.typeset(text)] = trace.artist
        needed = bool(self._placement) or not told.issuperset(entries)
        entries |= {handle.get_label(): handle for handle in self._explanations}
        if entries and needed:
            # Before 3.10, Matplotlib leaves out a label that begins with an underscore.
            texts = [f" {text}" if text.startswith("_") else text for text in entries]
            self.axes.legend(list(entries.values()), texts, **self._placement)
            told.update(entries)


def method_of(rows: Table) -> str:
    """The name of the method that made the rows. A table without that column is BP's."""
    return labels.setting("method", *distinct(rows, "method") or ["bp"])


def series(rows: Table, by: str) -> Iterator[tuple[Table, Look]]:
    """The rows for each value of `by`, with a label, a colour and a marker."""
    found = {level: group for (level,), group in groups(rows, by).items()}
    styles = method_looks(found) if by == "method" else looks()
    for (level, group), (colour, marker) in zip(found.items(), styles, strict=False):
        yield group, {"label": labels.setting(by, level), "color": colour, "marker": marker}


def nested_series(rows: Table, by: str, within: str) -> Iterator[tuple[Table, Look]]:
    """Series with a colour for each value of `by`, and a marker and dashes for each of `within`."""
    for group, outer in series(rows, by):
        for (curve, inner), dashes in zip(series(group, within), cycle(("-", "--", ":", "-."))):
            name = f"{outer['label']}, {inner['label']}"
            yield curve, inner | {"label": name, "color": outer["color"], "linestyle": dashes}


def legend_entry(text: str, **look: Any) -> Any:
    """A legend entry for a style."""
    from matplotlib.lines import Line2D

    look = {"color": "black", "markerfacecolor": "white"} | look
    return Line2D([], [], label=labels.typeset(text), **look)
