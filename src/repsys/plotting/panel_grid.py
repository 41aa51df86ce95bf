"""A figure of panels, whose titles and caption are made from the rows drawn."""

from repsys.plotting import labels, style
from repsys.plotting.caption import describe_panels
from repsys.plotting.panel import Panel
from repsys.plotting.types import Figure

_CHARACTERS_PER_INCH = 15


class PanelGrid:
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
        """Write the legends, titles and caption, and return the figure, labelled with its caption.

        With a `heading`, even an empty one, the settings that all panels share move from their
        titles to a line above the figure.
        """
        told: set[str] = set()
        settings = [panel.finish(told) for panel in self.panels]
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
            style.title(panel.axes, _wrap(parts, width - 0.5))
            if not panel.traces:
                panel.axes.annotate(
                    "no rows to draw", (0.5, 0.5), xycoords="axes fraction", ha="center"
                )
        vars(self.figure)["layers"] = [layer for panel in self.panels for layer in panel.layers()]
        self.figure.set_label(labels.plain(" ".join([caption, *describe_panels(self.panels)])))
        return self.figure


def _wrap(parts: list[str], inches: float) -> str:
    """Join the phrases with commas, in lines that are at most this wide."""
    lines: list[str] = []
    for part in filter(None, dict.fromkeys(", ".join(parts).split(", "))):
        if lines and len(lines[-1]) + len(part) + 2 <= inches * _CHARACTERS_PER_INCH:
            lines[-1] += f", {part}"
        else:
            lines.append(part)
    if lines and " = " not in lines[0].split(",")[0]:  # a symbol keeps its case
        lines[0] = lines[0][0].upper() + lines[0][1:]
    return ",\n".join(map(labels.typeset, lines))
