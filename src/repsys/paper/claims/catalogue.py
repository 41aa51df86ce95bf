"""All claims, and the studies that they read. To add a module of claims, import it here."""

# The scorecard follows the order of these imports. They are real imports, and not names in a list,
# so that the pipeline sees an edit to a claim and writes the scorecard again.
# ruff: noqa: F401, I001
from repsys.paper.claims import errors
from repsys.paper.claims import stability
from repsys.paper.claims import extensions
from repsys.paper.claims import sybils

from inspect import ismodule
from repsys.paper.claims.verdicts import Claim

CLAIMS = [
    found
    for module in filter(ismodule, list(globals().values()))
    for found in vars(module).values()
    if isinstance(found, Claim)
]
CLAIM_STUDIES = sorted({premise.study for claim in CLAIMS for premise in claim.premises})
