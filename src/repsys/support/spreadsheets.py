"""Keeping a spreadsheet from running a user's text as a formula when it opens our CSV files."""

import re

# Text that matches gets an apostrophe in front. Text that only looks escaped matches too, so that
# removing one apostrophe from each match restores the original.
FORMULA = "^('*[-=+@＝＋－＠\t\r])"
ESCAPED = r"'\1"


def escape_formula(value: object) -> object:
    """The value as a CSV cell that a spreadsheet shows and does not run."""
    return re.sub(FORMULA, ESCAPED, value) if isinstance(value, str) else value
