"""Finding that a run has nothing to do without starting Snakemake, which takes most of its time."""

import gc
from pathlib import Path

from repsys.cli.invocation import Invocation
from repsys.pipeline.config import workflow_files
from repsys.pipeline.outputs.dataset_warnings import warnings_at_end
from repsys.pipeline.outputs.products import REPORT, Products
from repsys.support import console
from repsys.support.errors import InputError

# With any of these options, the receipts alone do not say which jobs Snakemake would run.
_CHOOSING_JOBS = ("targets", "force", "forceall", "forcerun", "until", "omit_from")


def end_if_idle(call: Invocation, products: Products) -> bool:
    """If every output is up to date, print the notes and warnings of a run, and return True.

    In any doubt the answer is False, and Snakemake decides.
    """
    if any(map(vars(call.parsed).get, _CHOOSING_JOBS)):
        return False
    plan = products.plan
    if not (plan.results_folder.report().exists() and _is_ours(Path(call.parsed.snakefile))):
        return False
    gc.freeze()  # or every collection would walk all the modules loaded
    try:
        plan.check()
        if plan.missing or not products.is_fresh(REPORT):
            return False
    except (InputError, OSError):
        return False
    for product in products.all():
        if product.rule == "table":
            for note in plan.notes(product.name):
                console.note(note)
        elif product.rule == "dataset":
            with warnings_at_end(products, product):
                pass
    return True


def _is_ours(snakefile: Path) -> bool:
    """Whether it is the package's Snakefile, or that of `init` with no rule of the user's."""
    template = workflow_files.TEMPLATES / "Snakefile"
    return snakefile.is_file() and (
        snakefile.samefile(workflow_files.SNAKEFILE)
        or snakefile.read_bytes() == template.read_bytes()
    )
