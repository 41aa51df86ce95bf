"""Makes one table, figure, scorecard or report in a staging folder, together with its receipt."""

import hashlib
from pathlib import Path
from typing import Any

from repsys.pipeline.outputs.products import REPORT, Product, Products
from repsys.pipeline.outputs.receipts import write_receipt
from repsys.support.errors import InputError


def make(products: Products, product: Product, staging: Path) -> None:
    """Write the product's files and their receipt into `staging`.

    Libraries are imported only where they are needed, since importing takes most of a job's time.
    """
    staging.mkdir(parents=True, exist_ok=True)
    outputs = [staging / path.name for path in products.outputs(product)]
    caption, details = "", dict[str, Any]()
    if product.rule == "table":
        from repsys.pipeline.outputs.study_table import study_details, study_table
        from repsys.pipeline.outputs.table_files import write_table

        write_table(study_table(products.plan, product.name), *outputs)
        ingredients = products.ingredients(product)
        details = study_details(products.plan, product.name)
    elif product.rule == "dataset":
        ingredients = _infer(products, product, outputs)
    elif product == REPORT:
        ingredients = products.ingredients(product)
        products.publication.report(products, *outputs)
    else:
        ingredients, caption, details = _draw(products, product, outputs)
    write_receipt(staging, outputs, products.recipe(product, ingredients), caption, details)


def _infer(products: Products, product: Product, outputs: list[Path]) -> list[str | None]:
    """Write a dataset's table, and return the hashes of the files that were read."""
    from repsys.pipeline.outputs.datasets import infer_dataset

    dataset = products.config.dataset(product.name)

    def state() -> tuple[list[int], list[str | None]]:
        # The change times also reveal an edit that was undone while we were reading.
        return [path.stat().st_ctime_ns for path in dataset.files()], products.ingredients(product)

    before = state()
    infer_dataset(dataset, *outputs)
    if state() != before:
        raise InputError(f"datasets.{product.name}: a file changed while it was read: run again")
    return before[1]


def _draw(
    products: Products, product: Product, outputs: list[Path]
) -> tuple[list[str | None], str, dict[str, Any]]:
    """Write a figure or the scorecard. Returns its tables' hashes, its caption and its details."""
    from repsys.pipeline.outputs.table_files import read_table

    sources = [products.outputs(table)[0] for table in products.sources(product)]
    contents = [path.read_bytes() for path in sources]
    tables = list(map(read_table, contents, sources))
    ingredients: list[str | None] = [hashlib.sha256(content).hexdigest() for content in contents]
    scorecard = products.publication.scorecard
    if scorecard and product.rule == "claims":
        scorecard.write(dict(zip(scorecard.tables, tables, strict=True)), *outputs)
        return ingredients, "", {}
    from repsys.plotting.pointing import locate, numbered
    from repsys.plotting.saving import save

    figure = save(products.publication.figures[product.name].draw, numbered(tables), outputs)
    return ingredients, str(figure.get_label()), {"layers": locate(figure)}
