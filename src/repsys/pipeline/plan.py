"""What a config asks for, and which of it is still to do. Reads the results; writes nothing."""

from collections import defaultdict
from functools import cached_property
from pathlib import Path

from repsys.cells import Cell
from repsys.errors import InputError
from repsys.fingerprint import digest, file_digest, fingerprint
from repsys.paper.claims.catalogue import CLAIM_STUDIES
from repsys.paper.figures.catalogue import Entry, catalogue
from repsys.pipeline.config import Config
from repsys.pipeline.grid import all_cells
from repsys.pipeline.layout import Layout
from repsys.pipeline.store import Store
from repsys.validation import unknown


class Plan:
    """Everything is worked out on first use: a cluster job builds a Plan too, and needs little."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.layout = Layout(Path(config.results))
        self.store = Store(self.layout.results)
        self._recipes: dict[str, str] = {}

    def check(self) -> None:
        """Raise InputError if anything in the config cannot be computed."""
        for name in self.config.datasets:
            self.config.dataset(name)
            if f"dataset_{name}" in self.config.studies:
                raise InputError(f"studies.dataset_{name}: the name is taken by datasets.{name}")
        for name in self.config.recompute:
            if name != "all" and name not in self.config.studies:
                raise InputError(f"recompute: {unknown('study', name, self.config.studies)}")
        _ = self.rows

    @cached_property
    def rows(self) -> dict[str, list[tuple[str, Cell]]]:
        """Each study's cells, with their keys."""
        studies = all_cells(self.config)
        return {name: [(cell.key(), cell) for cell in cells] for name, cells in studies.items()}

    @cached_property
    def cells(self) -> dict[str, Cell]:
        return {key: cell for rows in self.rows.values() for key, cell in rows}

    @cached_property
    def users(self) -> dict[str, list[str]]:
        """The studies that need each cell."""
        users = defaultdict(list)
        for name, rows in self.rows.items():
            for key in dict(rows):
                users[key].append(name)
        return users

    @cached_property
    def records(self) -> dict[str, bytes]:
        return self.store.read()

    @cached_property
    def missing(self) -> dict[str, Cell]:
        forced = set(
            self.config.studies if "all" in self.config.recompute else self.config.recompute
        )
        return {
            key: cell
            for key, cell in self.cells.items()
            if key not in self.records or not forced.isdisjoint(self.users[key])
        }

    @cached_property
    def figures(self) -> dict[str, Entry]:
        return catalogue(self.config, self._paper_studies)

    @cached_property
    def claim_tables(self) -> list[str]:
        return [name for name in CLAIM_STUDIES if name in self._paper_studies]

    @cached_property
    def _paper_studies(self) -> set[str]:
        """The figures and claims know a study by its name, which begins with its kind."""
        studies = self.config.studies.items()
        return {name for name, study in studies if name.startswith(f"{study.get('kind')}_")}

    def table_recipe(self, name: str) -> str:
        """A hash of all that a study's or a dataset's table depends on."""
        if name not in self._recipes:
            if name in self.config.studies:
                rows = [(key, list(cell.parameters().values())) for key, cell in self.rows[name]]
                self._recipes[name] = digest([fingerprint("repsys.pipeline.gather"), rows])
            else:
                dataset = self.config.dataset(name.removeprefix("dataset_"))
                contents = [file_digest(path) for path in dataset.files()]
                code = fingerprint("repsys.pipeline.datasets")
                self._recipes[name] = digest([code, dataset.model_dump_json(), contents])
        return self._recipes[name]

    def figure_recipe(self, name: str) -> str:
        entry = self.figures[name]
        code = [fingerprint(entry.module), fingerprint("repsys.plotting.saving"), entry.function]
        return digest([code, [self.table_recipe(table) for table in entry.tables]])

    def claims_recipe(self) -> str:
        tables = {name: self.table_recipe(name) for name in self.claim_tables}
        return digest([fingerprint("repsys.paper.claims.scorecard"), tables])
