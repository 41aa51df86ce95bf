"""How a study's table shows itself in a notebook."""

import html
import weakref
from typing import TYPE_CHECKING

from repsys.cells import KINDS

if TYPE_CHECKING:
    import pandas as pd


def with_short_view(table: "pd.DataFrame") -> "pd.DataFrame":
    """Make a notebook show this table's varying parameters and its results, and name the rest.

    It stays a plain DataFrame with all its columns, and any table made from it shows as usual.
    """
    reference = weakref.ref(table)
    vars(table)["_repr_html_"] = lambda: _short_view(reference())
    return table


def _short_view(table: "pd.DataFrame") -> str:
    kind = KINDS[table.attrs["kind"]]
    results = {name + suffix for name in kind.results for suffix in ("", "_se", "_sd")}
    shown, fixed = [], []
    for name in table.columns:
        if name in results:
            is_spread = name.endswith(("_se", "_sd")) and name != f"{kind.plotted[0]}_se"
            shown += [name] if table[name].notna().any() and not is_spread else []
        elif table[name].astype(str).nunique(dropna=False) > 1:
            shown.append(name)
        elif table[name].notna().any():
            fixed.append(f"{name}={table[name].iloc[0]}")
    note = f"{len(shown)} of {table.shape[1]} columns are shown. In every row: {', '.join(fixed)}."
    return f"{table[shown]._repr_html_() or ''}<p><small>{html.escape(note)}</small></p>"
