"""The types that describe figures, the scorecard and the report.

`repsys.paper` fills them in, so that the pipeline need not know any figure or claim by name.
"""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Drawing(NamedTuple):
    """A figure: the function that draws it, and the names of the tables that it needs."""

    draw: "Callable[..., Figure]"  # takes the tables in order; the Figure's label is its caption
    tables: tuple[str, ...]


class Scorecard(NamedTuple):
    """The verdicts on the paper's claims: the function that writes them, and its tables."""

    write: "Callable[[Mapping[str, pd.DataFrame], Path, Path], None]"  # to Markdown and to HTML
    tables: tuple[str, ...]


class Publication(NamedTuple):
    figures: dict[str, Drawing]
    scorecard: Scorecard | None
    report: Callable[[Any, Path], None]  # writes the page from the run's `Products`


# Chooses what to draw, given a mapping from each study's name to its kind, and the datasets' names.
Publisher = Callable[[Mapping[str, str], list[str]], Publication]
