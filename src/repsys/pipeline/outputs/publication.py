"""What is made from tables. The pipeline is handed these, and knows none of them by name."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Drawing(NamedTuple):
    draw: "Callable[..., Figure]"  # takes the tables in order; the Figure's label is its caption
    tables: tuple[str, ...]


class Scorecard(NamedTuple):
    write: "Callable[[Mapping[str, pd.DataFrame], Path, Path], None]"  # to Markdown and to HTML
    tables: tuple[str, ...]


class Publication(NamedTuple):
    figures: dict[str, Drawing]
    scorecard: Scorecard | None


# From the kind of each study, by name, and the names of the datasets.
Publisher = Callable[[Mapping[str, str], list[str]], Publication]
