"""Showing a dataset's warnings on the console of a run.

Its job may run on another node, or not at all. So the run itself reads them from the table.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from repsys.pipeline.outputs.products import Product, Products
from repsys.support import console


@contextmanager
def warnings_at_end(products: Products, dataset: Product) -> Iterator[None]:
    """After the block, print the warnings in the dataset's table, if that is up to date then."""
    import pyarrow.parquet as pq  # now, because the block may end while Python is shutting down

    yield
    with suppress(OSError, ValueError):  # the rating file, too, may be gone by now
        receipt = products.receipt(dataset)
        if receipt and receipt.recipe == products.recipe(dataset, products.ingredients(dataset)):
            with products.outputs(dataset)[0].open("rb") as file:
                about = json.loads(pq.read_schema(file).metadata[b"repsys"])
            for warning in about["summary"]["warnings"]:
                console.warn(f"datasets.{dataset.name}: {warning}")
