"""Types for annotations, which import neither Matplotlib nor pandas at run time.

Planning a run imports every figure's module, and would be slow if it loaded these libraries.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame as Table
    from pandas import Series as Column
else:
    Axes = Column = Figure = Table = Any

__all__ = ["Axes", "Column", "Figure", "Table"]
