"""What each job does. Every task imports only what it needs, since starting is most of its time."""

import signal
import sys
import traceback
from typing import TYPE_CHECKING

from repsys.pipeline.config.results_folder import Layout
from repsys.pipeline.outputs.publication import Publisher
from repsys.pipeline.outputs.receipts import deliver, is_staged
from repsys.pipeline.planning.run_folder import Orders
from repsys.support.errors import InputError

if TYPE_CHECKING:
    from repsys.pipeline.outputs.products import Products


def run_job(orders: Orders, publish: Publisher, task: str, *arguments: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # every write is safe to interrupt
    try:
        if task in ("compile", "compute"):
            from repsys.pipeline.running.computing import compile_kernels, compute

            (compute if task == "compute" else compile_kernels)(orders, *arguments)
        elif task == "prepare":
            _prepare(orders, publish, *arguments)
        else:
            _produce(orders, publish, task, *arguments)
    except (InputError, OSError) as error:
        sys.exit(f"repsys: error: {error}")


def _prepare(orders: Orders, publish: Publisher, *items: str) -> None:
    """Make several products, `rule:name`, in one process. Their own jobs then only deliver them."""
    from repsys.pipeline.outputs.build import make
    from repsys.pipeline.outputs.products import Product

    products = _products(orders, publish)
    for product in (Product(*item.split(":")) for item in items):
        try:
            make(products, product, orders.staging(*product))
        except Exception:  # its own job will try again, and fail under its own name
            traceback.print_exc()


def _produce(orders: Orders, publish: Publisher, rule: str, name: str) -> None:
    staging = orders.staging(rule, name)
    if not is_staged(staging):
        from repsys.pipeline.outputs.build import make
        from repsys.pipeline.outputs.products import Product

        make(_products(orders, publish), Product(rule, name), staging)
    layout = Layout(orders.results())
    deliver(staging, layout, layout.outputs(rule, name))


def _products(orders: Orders, publish: Publisher) -> "Products":
    from repsys.pipeline.outputs.products import Products
    from repsys.pipeline.planning.plan import Plan
    from repsys.pipeline.running.computing import await_cells

    await_cells(orders)
    return Products(Plan(orders.config()), publish)
