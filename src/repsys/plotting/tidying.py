"""Preparing a table that a user may have filtered, joined or added to, for the plot of a study."""

from collections import defaultdict

import numpy as np

from repsys.cells import KINDS
from repsys.plotting.own_functions import BUILT_IN, function_name, own_options
from repsys.plotting.rows import distinct, kind_of, parameters
from repsys.plotting.types import Table
from repsys.support.errors import InputError


def tidy_by_kind(table: Table) -> list[Table]:
    """The table, split up if it joins those of several kinds, and without repeated rows."""
    results = sorted({name for kind in KINDS.values() for name in kind.plotted})
    present = table[[name for name in results if name in table.columns]].notna().to_numpy()
    patterns, pattern = np.unique(present, axis=0, return_inverse=True)
    members = defaultdict(list)
    for number in np.flatnonzero(patterns.any(axis=1)):
        chosen = pattern.ravel() == number
        members[kind_of(table[chosen].dropna(axis=1, how="all"))].append(chosen)
    if not members:
        raise InputError(f"nothing to plot: the table has no value of {', '.join(results)}")
    return [_tidy(table[np.any(chosen, axis=0)]) for chosen in members.values()]


def _tidy(rows: Table) -> Table:
    """The rows of one kind, with missing parameters filled in and repeated rows dropped."""
    rows = rows.dropna(axis=1, how="all").reset_index(drop=True)
    rows.attrs = {}
    # A row that was stored before a parameter existed has a null there, which means the default.
    for name, field in kind_of(rows).model_fields.items():
        if name in rows.columns and not field.is_required() and field.default is not None:
            filled = rows[name].astype(object).where(rows[name].notna(), field.default)
            rows[name] = filled.astype(int) if field.annotation is int else filled.infer_objects()
    rows = _tell_namesakes_apart(_fill_options(_drop_added_columns(rows)))
    names = parameters(rows)
    rows = rows.drop_duplicates([*names, *(r for r in kind_of(rows).plotted if r in rows.columns)])
    if not names or rows.duplicated(names).any():
        raise InputError(
            "cannot plot rows that no parameter tells apart: keep all the columns of parameters. "
            "If several versions of the code computed a cell, keep only one of its rows"
        )
    if "found" in rows.columns:  # without a boundary, `location` is only where the search ended
        rows = rows.assign(location=rows.location.where(rows.found.astype(bool)))
    return rows


def _drop_added_columns(rows: Table) -> Table:
    """Drop the columns that look like a function's options, but that the user computed afterwards.

    Such a column varies, and yet tells no rows apart that the parameters before it do not.
    """
    options = own_options(rows, kind_of(rows))
    kept = [name for name in parameters(rows) if name not in options]
    for name in options:
        tells_apart = rows.duplicated([*kept, name]).sum() < rows.duplicated(kept).sum()
        if tells_apart or rows[name].nunique() == 1:
            kept.append(name)
    return rows.drop(columns=[name for name in options if name not in kept])


def _fill_options(rows: Table) -> Table:
    """Repeat the rows of the pieces that lack an option, once for each of its values.

    BP is then drawn beside a user's method in every panel, and is a flat line along its options.
    """
    import pandas as pd

    pieces = [name for name in BUILT_IN if name in rows.columns]
    for name in own_options(rows, kind_of(rows)):
        takes = rows.groupby(pieces)[name].transform("count") > 0
        if not takes.all():
            given = rows[takes][[name]].drop_duplicates()
            repeated = rows[~takes].drop(columns=name).reset_index().merge(given, how="cross")
            rows = pd.concat([rows[takes], repeated.set_index("index")])
            rows = rows.sort_index(kind="stable").reset_index(drop=True).infer_objects()
    return rows


def _tell_namesakes_apart(rows: Table) -> Table:
    """Add the file to the label of a user's function if another piece here has the same name."""
    for column in BUILT_IN:
        names = {value: function_name(value) for value in distinct(rows, column)}
        longer = {
            value: f"{name} ({value.rpartition(':')[0]})"
            for value, name in names.items()
            if value != name and list(names.values()).count(name) > 1
        }
        if longer:
            rows = rows.assign(**{column: rows[column].replace(longer)})
    return rows
