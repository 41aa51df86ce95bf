"""All claims, and the studies that they read. Light to import."""

from repsys.paper.claims import errors, stability

CLAIMS = [*errors.CLAIMS, *stability.CLAIMS]
CLAIM_STUDIES = sorted({study for claim in CLAIMS for study in claim.studies})
