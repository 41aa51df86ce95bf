"""The kinds of cell: each one's parameters, refusals and cost. To add a kind, list it here.

A cell looks pieces up by name and hands them to the science, which never imports this package.
It may import `experiments`, `theory`, `reading` and all that lies below them.
"""

from repsys.cells.base import Cell
from repsys.cells.boundary import Boundary
from repsys.cells.cavity import Cavity
from repsys.cells.learn import Learn
from repsys.cells.simulate import Simulate
from repsys.cells.spectrum import Spectrum

KINDS: dict[str, type[Cell]] = {
    cell.kind: cell for cell in (Simulate, Cavity, Spectrum, Boundary, Learn)
}
