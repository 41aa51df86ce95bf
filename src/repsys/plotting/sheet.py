"""A figure of panels, whose titles and caption are made from the rows drawn."""

from collections import defaultdict

from repsys.plotting import style, words
from repsys.plotting.panel import Panel
from repsys.plotting.rows import (
    TRUTH,
    at_default,
    distinct,
    follows_truth,
    kind_of,
    matters,
    parameters,
)
from repsys.plotting.types import Figure, Table

_KINDS = {"simulate": "simulation", "cavity": "theory", "learn": "learning"}
# A caption gives these even at their defaults.
_ALWAYS = {*TRUTH, "degree", "topology", "n", "runs", "solver", "population", "bins"}
_CHARACTERS_PER_INCH = 15


class Sheet:
    """Panels laid out as in Matplotlib's mosaics: "ab;cc" is two above a wide one."""

    def __init__(
        self,
        mosaic: str = "a",
        size: tuple[float, float] | None = None,
        heights: tuple[int, ...] | None = None,
    ) -> None:
        lines = mosaic.split(";")
        rows, columns = len(lines), len(lines[0])
        self.width, height = size or style.size(rows, columns)
        self.figure = style.blank(self.width, height)
        found = self.figure.subplot_mosaic([list(line) for line in lines], height_ratios=heights)
        self.panels = [Panel(axes) for axes in found.values()]
        spans = [max(line.count(name) for line in lines) for name in found]
        self._widths = [self.width * span / columns for span in spans]

    def finish(self, caption: str, heading: str | None = None) -> Figure:
        """Write the titles and the caption. A `heading` takes what all panels' titles share."""
        settings = [panel.finish() for panel in self.panels]
        common = []
        if heading is not None:
            drawn = [
                found for found, panel in zip(settings, self.panels, strict=True) if panel.traces
            ]
            common = [
                text for found in drawn[:1] for text in found if all(text in s for s in drawn)
            ]
            self.figure.suptitle(_wrap([heading, *common], self.width), fontsize=10)
        for panel, found, width in zip(self.panels, settings, self._widths, strict=True):
            parts = [panel.subject, *(text for text in found if text not in common)]
            style.title(panel.axes, _wrap(parts, width - 0.7))
            if not panel.traces:
                panel.axes.annotate(
                    "no rows to draw", (0.5, 0.5), xycoords="axes fraction", ha="center"
                )
        self.figure.set_label(" ".join([caption, *self._account()]))
        return self.figure

    def _account(self) -> list[str]:
        """Sentences on what each panel shows, and on what it lacks."""
        places = defaultdict(list)
        for place, panel in enumerate(self.panels):
            kinds = defaultdict(list)
            for trace in panel.traces:
                kinds[kind_of(trace.rows).kind].append(trace.rows)
            sentences = [
                f"{_KINDS.get(kind, kind).capitalize()}: {_describe(tables)}."
                for kind, tables in kinds.items()
            ]
            for sentence in dict.fromkeys(panel.notes + sentences):
                places[sentence].append(style.letter(place))
        if len(self.panels) == 1:
            return list(places)
        return [f"({', '.join(letters)}) {sentence}" for sentence, letters in places.items()]


def _describe(tables: list[Table]) -> str:
    phrases = []
    for name in parameters(tables[0]):
        relevant = [rows for rows in tables if name in rows.columns and matters(rows, name)]
        if all(follows_truth(rows, name) for rows in tables):
            phrases.append(words.setting(name, TRUTH[name]))
        elif any(name in _ALWAYS or not at_default(rows, name).all() for rows in relevant):
            found = dict.fromkeys(value for rows in relevant for value in distinct(rows, name))
            phrases.append(words.setting(name, *found))
    return "; ".join(phrases)


def _wrap(parts: list[str], inches: float) -> str:
    """The parts with commas between them, in lines that fit."""
    lines: list[str] = []
    for part in filter(None, parts):
        if lines and len(lines[-1]) + len(part) + 2 <= inches * _CHARACTERS_PER_INCH:
            lines[-1] += f", {part}"
        else:
            lines.append(part)
    return ",\n".join(map(words.typeset, lines))
