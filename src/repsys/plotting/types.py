"""Names for annotations. Planning imports every figure, and must not wait for these libraries."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame as Table
    from pandas import Series as Column
else:
    Axes = Column = Figure = Table = Any

__all__ = ["Axes", "Column", "Figure", "Table"]
