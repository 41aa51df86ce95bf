"""The paper's statements and ours, each checked against the studies' tables.

premise.py chooses a claim's rows, verdicts.py has the statistical tests, and catalogue.py lists the
modules of claims. They may import `plotting` and what lies below it.
"""
