"""The cells that a config asks for, and which of them are stored. Writes nothing."""

import gc
from collections import defaultdict
from functools import cached_property
from pathlib import Path

from repsys.cells import Cell
from repsys.pipeline.config.grid import cells_of, check_count
from repsys.pipeline.config.results_folder import ResultsFolder
from repsys.pipeline.config.settings import Config
from repsys.pipeline.store.keys import Origin, name_of, origin_of, pieces_of, stamp_in
from repsys.pipeline.store.lookup import Lookup
from repsys.pipeline.store.records import Store
from repsys.support.errors import InputError
from repsys.support.validation import unknown


class Plan:
    """A config's cells, compared with the store.

    Each attribute is computed on first use, because every job builds a Plan and needs little of it.
    """

    def __init__(self, config: Config) -> None:
        self.config = config
        self.results_folder = ResultsFolder(Path(config.results))
        self.store = Store(self.results_folder.path)
        self._rows: dict[str, list[tuple[str, Cell]]] = {}

    def check(self) -> None:
        """Raise InputError if anything in the config cannot be computed."""
        for name in self.config.datasets:
            self.config.dataset(name)
            if f"dataset_{name}" in self.config.studies:
                raise InputError(f"studies.dataset_{name}: the name is taken by datasets.{name}")
        known = [*self.config.studies, "all", "older"]
        for name in self.config.recompute:
            if name not in known:
                raise InputError(f"recompute: {unknown('study', name, known)}")
        check_count(self.config)
        _ = self.cells  # building them validates them

    def rows(self, study: str) -> list[tuple[str, Cell]]:
        """The study's cells, with their names."""
        if study not in self._rows:
            was_collecting = gc.isenabled()
            gc.disable()  # the collector would scan the growing list many times, and free nothing
            try:
                self._rows[study] = [(name_of(cell), cell) for cell in cells_of(self.config, study)]
            finally:
                if was_collecting:
                    gc.enable()
        return self._rows[study]

    def notes(self, study: str) -> list[str]:
        """What the study's cells have to tell the user, such as how a file was read, once each."""
        notes = (note for _, cell in self.rows(study) for note in cell.notes())
        return [f"studies.{study}: {note}" for note in dict.fromkeys(notes)]

    @cached_property
    def cells(self) -> dict[str, Cell]:
        """The cells of all studies, by name. A cell that several studies share appears once."""
        return {name: cell for study in self.config.studies for name, cell in self.rows(study)}

    @cached_property
    def studies_needing(self) -> dict[str, tuple[str, ...]]:
        """The studies that need each cell."""
        studies: dict[str, tuple[str, ...]] = defaultdict(tuple)
        for study in self.config.studies:
            for name in dict(self.rows(study)):
                studies[name] += (study,)
        return studies

    @cached_property
    def lookup(self) -> Lookup:
        return Lookup(self.store.read())

    @cached_property
    def stored(self) -> dict[str, str]:
        """The key of the record that answers each cell that has one."""
        found = ((name, self.lookup.find(name, cell)) for name, cell in self.cells.items())
        return {name: key for name, key in found if key}

    @cached_property
    def older(self) -> set[str]:
        """The cells whose record comes from an older revision."""
        return {
            name
            for name, key in self.stored.items()
            if origin_of(pieces_of(self.cells[name]), stamp_in(key)) is Origin.OLDER
        }

    @cached_property
    def missing(self) -> dict[str, Cell]:
        """The cells to compute: those not stored, and those that `recompute` names."""
        asked = set(self.config.recompute)
        if "all" in asked:
            return self.cells
        again = {
            name for study in asked & self.config.studies.keys() for name, _ in self.rows(study)
        }
        if "older" in asked - self.config.studies.keys():
            again |= self.older
        return {
            name: cell
            for name, cell in self.cells.items()
            if name not in self.stored or name in again
        }
