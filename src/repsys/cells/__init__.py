"""The kinds of cell. To add one, subclass `Cell` in a new file and register it here."""

from repsys.cells.base import Cell
from repsys.cells.boundary import Boundary
from repsys.cells.cavity import Cavity
from repsys.cells.learn import Learn
from repsys.cells.simulate import Simulate
from repsys.cells.spectrum import Spectrum

KINDS: dict[str, type[Cell]] = {
    cell.kind: cell for cell in (Simulate, Cavity, Spectrum, Boundary, Learn)
}
