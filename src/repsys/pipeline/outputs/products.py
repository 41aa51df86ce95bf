"""A config's tables, figures, claims and report: their sources, and whether they are fresh."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from repsys.pipeline.outputs.publication import Publication, Publisher
from repsys.pipeline.outputs.receipts import Receipt, read_receipt
from repsys.pipeline.planning.plan import Plan
from repsys.provenance.fingerprint import digest, file_digest, fingerprint, templates


class Product(NamedTuple):
    """The files that one job delivers: a table, a figure, the scorecard or the report."""

    rule: str  # table, dataset, figure, claims or report_page
    name: str


REPORT = Product("report_page", "report")


class Products:
    """All products of a config."""

    def __init__(self, plan: Plan, publish: Publisher) -> None:
        self.plan, self.config, self._publish = plan, plan.config, publish
        self._is_fresh: dict[Product, bool] = {}

    @cached_property
    def publication(self) -> Publication:
        """The figures and the scorecard that this config's studies and datasets allow."""
        kinds = {name: str(study.get("kind")) for name, study in self.config.studies.items()}
        return self._publish(kinds, list(self.config.datasets))

    def all(self) -> list[Product]:
        return [
            *(Product("table", name) for name in self.config.studies),
            *(Product("dataset", name) for name in self.config.datasets),
            *([Product("claims", "claims")] if self.publication.scorecard else []),
            *(Product("figure", name) for name in self.publication.figures),
            REPORT,
        ]

    def outputs(self, product: Product) -> list[Path]:
        return self.plan.results_folder.outputs(*product)

    def receipt(self, product: Product) -> Receipt | None:
        return read_receipt(self.plan.results_folder, self.outputs(product))

    def sources(self, product: Product) -> list[Product]:
        """The tables that a figure or the scorecard is made from. The report takes all products."""
        if product == REPORT:
            return self.all()[:-1]
        names: Sequence[str] = ()
        if product.rule == "figure":
            names = self.publication.figures[product.name].tables
        elif product.rule == "claims" and self.publication.scorecard:
            names = self.publication.scorecard.tables
        return [
            Product("table", name)
            if name in self.config.studies
            else Product("dataset", name.removeprefix("dataset_"))
            for name in names
        ]

    def is_fresh(self, product: Product) -> bool:
        """Whether the product's files are those that this config, code and store would make."""
        if product not in self._is_fresh:
            receipt = self.receipt(product)
            self._is_fresh[product] = (
                receipt is not None
                and all(map(self.is_fresh, self.sources(product)))
                and receipt.recipe == self.recipe(product, self.ingredients(product))
            )
        return self._is_fresh[product]

    def ingredients(self, product: Product) -> list[str | None]:
        """Hashes of the data that the product would be made from now: records, or files."""
        if product.rule == "table":
            return [self.plan.lookup.find(*row) for row in self.plan.rows(product.name)]
        if product.rule == "dataset":
            return list(map(file_digest, self.config.dataset(product.name).files()))
        if product == REPORT:  # a receipt stands for its files, and has captions and notes too
            return [digest(self.receipt(other)) for other in self.sources(product)]
        return [file_digest(self.outputs(table)[0]) for table in self.sources(product)]

    def recipe(self, product: Product, ingredients: Sequence[str | None]) -> str:
        """A hash of all that the product depends on."""
        settings: object
        if product.rule == "table":
            modules = ["repsys.pipeline.outputs.study_table"]
            cells = [list(cell.parameters().values()) for _, cell in self.plan.rows(product.name)]
            settings = [
                list(self.config.studies[product.name]),
                cells,
                self.plan.notes(product.name),
            ]
        elif product.rule == "dataset":
            modules = ["repsys.pipeline.outputs.datasets"]
            settings = self.config.dataset(product.name).model_dump_json()
        elif product == REPORT:
            modules = [self.publication.report.__module__]
            settings = [self.config.deciding_results(), templates(modules[0])]
        else:
            scorecard, figures = self.publication.scorecard, self.publication.figures
            is_claims = scorecard and product.rule == "claims"
            function = scorecard.write if scorecard and is_claims else figures[product.name].draw
            modules = [function.__module__, "repsys.pipeline.outputs.table_files"]
            modules += [] if is_claims else ["repsys.plotting.saving", "repsys.plotting.pointing"]
            settings = [function.__qualname__, self.sources(product)]
        return digest([list(map(fingerprint, modules)), settings, ingredients])
