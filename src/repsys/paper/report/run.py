"""What the report reads of a finished run: its tables, and what their receipts say of them."""

from pathlib import Path
from typing import Any, NamedTuple

from repsys.pipeline.outputs.products import Product, Products
from repsys.pipeline.outputs.receipts import Receipt
from repsys.plotting.types import Table
from repsys.support.errors import InputError


class Source(NamedTuple):
    """The table of a study or a dataset."""

    name: str
    table: Table
    about: dict[str, Any]  # the table's metadata
    files: list[Path]  # Parquet, CSV and, for a dataset, its summary
    details: dict[str, Any]  # from the receipt: a study's `seconds`, `notes` and `older` rows


def receipt_of(products: Products, product: Product) -> Receipt:
    if (receipt := products.receipt(product)) is None:
        raise InputError(f"{products.outputs(product)[0]} changed during the run: run again")
    return receipt


def read_sources(products: Products) -> dict[Product, Source]:
    """Every table of the run."""
    from repsys.pipeline.outputs.table_files import read_table

    sources = {}
    for product in products.all():
        if product.rule in ("table", "dataset"):
            files, details = products.outputs(product), receipt_of(products, product).details
            table = read_table(files[0].read_bytes(), files[0])
            about, table.attrs = table.attrs, {}  # pandas would copy them at every step
            sources[product] = Source(product.name, table, about, files, details)
    return sources
