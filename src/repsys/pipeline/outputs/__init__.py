"""Making tables and figures, and the receipts that say whether each is still up to date.

Within the pipeline it may import `planning`, `store` and `config`.
"""
