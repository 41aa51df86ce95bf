"""The jobs of one run: which products to remake, and which jobs prepare their cells and files."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from repsys.pipeline.outputs.products import Product, Products
from repsys.pipeline.planning.blocks import Block, split

_DRAWINGS_PER_BATCH = 3  # fewer than this do not make up for another start of matplotlib


class Resources(NamedTuple):
    """How many jobs can run at once: anywhere (`workers`), and on this machine."""

    workers: int
    local_cores: int
    on_cluster: bool


class Schedule:
    """Decides which products are due, and groups the work for them into jobs.

    `together` means that the run makes every product. A job may then serve many studies or figures.
    """

    def __init__(
        self,
        products: Products,
        resources: Resources,
        is_forced: Callable[[Product], bool],
        together: bool,
    ) -> None:
        self.products, self.plan, self.resources = products, products.plan, resources
        self._is_forced, self.together = is_forced, together

    @cached_property
    def blocks(self) -> dict[str, Block]:
        """The blocks of missing cells, by name, the longest first."""
        needing = {} if self.together else self.plan.studies_needing
        workers, _, on_cluster = self.resources
        return split(self.plan.missing, needing, self.plan.config, workers, on_cluster)

    def blocks_of(self, study: str) -> list[str]:
        return [name for name, block in self.blocks.items() if study in block.studies]

    def is_due(self, product: Product) -> bool:
        """Whether the product must be made in this run."""
        return (
            self._is_forced(product)
            or (product.rule == "table" and product.name in self._incomplete)
            or any(map(self.is_due, self.products.sources(product)))
            or not self.products.is_fresh(product)
        )

    @cached_property
    def batches(self) -> dict[str, list[Product]]:
        """Groups of products that one process makes, as starting Python costs more than most."""
        due = list(filter(self.is_due, self.products.all())) if self.together else []
        tables = [product for product in due if product.rule == "table"]
        drawings = [product for product in due if product.rule in ("figure", "claims")]
        count = min(self.resources.local_cores, len(drawings) // _DRAWINGS_PER_BATCH)
        batches = {f"drawings{k + 1}": drawings[k::count] for k in range(count)}
        return batches | ({"tables": tables} if tables else {})

    def batch_of(self, product: Product) -> str | None:
        return next((name for name, batch in self.batches.items() if product in batch), None)

    @cached_property
    def _incomplete(self) -> set[str]:
        """The studies that lack a cell."""
        missing, studies = self.plan.missing, self.plan.config.studies
        return {s for s in studies if any(name in missing for name, _ in self.plan.rows(s))}
