"""All claims, and the studies that they read."""

from repsys.paper.claims import errors, extensions, stability
from repsys.paper.claims.verdicts import Claim

CLAIMS = [
    found
    for module in (errors, stability, extensions)
    for found in vars(module).values()
    if isinstance(found, Claim)
]
CLAIM_STUDIES = sorted({premise.study for claim in CLAIMS for premise in claim.premises})
