"""Choosing and matching a table's rows, so that only those with equal settings are compared.

A table's parameters are the fields of its kind of cell. So a parameter that is added to a kind is
held fixed, matched and reported here with no further work.
"""

from collections import Counter, defaultdict
from functools import cache
from typing import Any

import numpy as np

from repsys.cells import KINDS, Cell
from repsys.plotting.own_functions import own_options
from repsys.plotting.types import Table

# These parameters set how a result is computed, and not which system it describes.
NUMERICAL = {"runs", "seed", "solver", "population", "steps", "bins", "delta", "along", "until"}
# Either simulations or the theory have these parameters, so they are ignored in matching the two.
_SIMULATION_OR_THEORY_ONLY = {"n", "max_sweeps", "tolerance", "start"}
# Each assumed parameter, with the true one that it equals by default.
TRUTH = {"p_hat": "p", "q_hat": "q"}


def kind_of(rows: Table) -> type[Cell]:
    """The kind whose results and parameters best fit the columns."""
    return _best_fit(frozenset(rows.columns.tolist()))


@cache
def _best_fit(columns: frozenset[str]) -> type[Cell]:
    def fit(kind: type[Cell]) -> tuple[float, int]:
        results = len(columns & set(kind.plotted)) / len(kind.plotted)
        return results, len(columns & set(kind.model_fields))

    return max(KINDS.values(), key=fit)


def parameters(rows: Table) -> list[str]:
    """The columns that are parameters, as opposed to results. A user's options come last."""
    kind, present = kind_of(rows), set(rows.columns.tolist())
    return [name for name in kind.model_fields if name in present] + own_options(rows, kind)


def matters(rows: Table, name: str) -> bool:
    """Whether the parameter can have had an effect on these rows."""
    if name == "attack_model":
        return any(values(rows, "attack")) or "attack" in values(rows, "along")
    if name in ("bins", "population") and "solver" in rows.columns:
        return ("density" if name == "bins" else "population") in values(rows, "solver")
    return True


def values(rows: Table, name: str) -> list[Any]:
    """A column as Python values, with None for a null."""
    if name not in rows.columns:
        return []
    return [value if value == value else None for value in rows[name].tolist()]


def distinct(rows: Table, name: str) -> list[Any]:
    """A column's different values, in the order in which they first appear."""
    return list(dict.fromkeys(values(rows, name)))


def settings(rows: Table) -> dict[str, list[Any]]:
    """Every parameter's distinct values, in one pass: pandas is slow to hand out columns."""
    columns = dict(zip(rows.columns.tolist(), rows.to_numpy(object).T.tolist(), strict=True))
    return {
        name: list(dict.fromkeys(value if value == value else None for value in columns[name]))
        for name in parameters(rows)
    }


def default(kind: type[Cell], name: str) -> Any:
    """What a parameter is unless it is given. For p̂ that is the word "p"."""
    field = kind.model_fields.get(name)  # a user's option has none, so it is always stated
    return TRUTH.get(name, field.default if field else None)


def at_default(rows: Table, name: str) -> np.ndarray:
    if name in TRUTH and TRUTH[name] in rows.columns:
        return rows[name].to_numpy() == rows[TRUTH[name]].to_numpy()
    usual = default(kind_of(rows), name)
    return np.array([value == usual for value in values(rows, name)], dtype=bool)


def is_plain(rows: Table, *but: str) -> bool:
    """Whether every parameter is at its default, except p, q, the numerical ones and `but`."""
    names = set(parameters(rows)) - NUMERICAL - {"p", "q", *but}
    return all(at_default(rows, name).all() for name in names if matters(rows, name))


def follows_truth(rows: Table, name: str) -> bool:
    """Whether this is p̂ and equals p in every row, or likewise q̂."""
    return name in TRUTH and bool(at_default(rows, name).all())


def levels(rows: Table, name: str) -> list[Any]:
    """A parameter's value in each row, for grouping. A p̂ that just follows p is the word "p"."""
    given = values(rows, name)
    if name not in TRUTH:
        return given
    chosen = {value for value, same in zip(given, at_default(rows, name), strict=True) if not same}
    if chosen and len(set(given) - chosen) < 2:  # p̂ is an axis that happens to meet p
        return given
    return [value if value in chosen else TRUTH[name] for value in given]


def groups(rows: Table, *names: str) -> dict[tuple[Any, ...], Table]:
    """The rows for each combination of these parameters' values, in the table's order."""
    places = defaultdict(list)
    columns = [levels(rows, name) for name in names]
    for place in range(len(rows)):
        places[tuple(column[place] for column in columns)].append(place)
    return {key: rows.iloc[chosen] for key, chosen in places.items()}


def cross_section(table: Table, *free: str, **wanted: Any) -> Table:
    """Hold every parameter but the `free` ones at one value, and sort by those.

    The value is the nearest to the one `wanted`, or else the commonest, which is the default in
    a tie. So a figure survives any axis that a user adds to its study.
    """
    rows = table.copy(deep=False)
    rows.attrs = {}  # pandas would copy them at every step
    varying = [name for name, found in settings(rows).items() if found[1:] and name not in free]
    for name in sorted(varying, key=lambda name: name not in wanted):
        found = levels(rows, name)
        # A user's option is null in the rows of the pieces that do not take it. Those rows stay.
        exempt = () if name in kind_of(rows).model_fields else (None,)
        if len(counts := Counter(value for value in found if value not in exempt)) > 1:
            held = _choose(counts, wanted.get(name), default(kind_of(rows), name))
            rows = rows[np.array([value in (held, *exempt) for value in found])]
    return rows.sort_values([name for name in free if is_numeric(rows, name)], kind="stable")


def _choose(counts: Counter[Any], wanted: Any, usual: Any) -> Any:
    """The value at which `cross_section` holds a parameter, given how often each occurs."""
    if wanted is not None and wanted in counts:
        return wanted
    numbers = [value for value in counts if isinstance(value, int | float)]
    if numbers and isinstance(wanted, int | float):
        return min(numbers, key=lambda value: abs(value - wanted))
    return max(counts, key=lambda value: (counts[value], value == usual))


def is_numeric(rows: Table, name: str) -> bool:
    return name in rows.columns and rows[name].dtype.kind in "iuf"


def alike(table: Table, other: Table, *apart: str) -> Table:
    """The rows of `table` with the same settings as `other`, `apart` from these parameters.

    A parameter that only one table has must be at its default, which the other one assumes.
    """
    ours, theirs = settings(table), settings(other)
    same = np.full(len(table), len(other) > 0)
    for name in {*ours, *theirs} - NUMERICAL - set(apart):
        if not matters(other, name):
            continue
        if name in ours and name in theirs and not follows_truth(other, name):
            if not (allowed := set(theirs[name])).issuperset(ours[name]):
                same &= np.array([value in allowed for value in values(table, name)], dtype=bool)
        elif name not in _SIMULATION_OR_THEORY_ONLY:
            same &= at_default(table, name) if name in ours else at_default(other, name).all()
    return table[same]


def matching_section(table: Table, other: Table, *free: str, **wanted: Any) -> Table:
    """The cross-section of `table` that has the settings of `other`. It may be empty."""
    return cross_section(alike(table, other, *free), *free, **wanted)


def paired(first: Table, second: Table, *apart: str) -> Table:
    """Join each row of `first` to the row of `second` that has the same settings.

    The settings may differ in the parameters `apart`. The results of `second` get the suffix
    `_other`.
    """
    second = alike(second, first, *apart, *TRUTH)
    theirs = parameters(second)
    keys = [
        name
        for name, found in settings(first).items()
        if name in theirs and name not in (*NUMERICAL, *apart) and matters(first, name)
        if name in TRUTH or len(found) > 1
    ]
    results = {name: f"{name}_other" for name in second.columns if name not in theirs}
    second = second[[*keys, *results]].rename(columns=results)
    return first.merge(second, on=keys) if keys else first.merge(second, how="cross")


def with_gap(first: Table, second: Table, column: str, *apart: str) -> Table:
    """The paired rows, with the first's `column` minus the second's as `gap` ± `gap_se`."""
    rows = paired(first, second, *apart)
    errors = (rows[f"{column}_se{side}"].astype(float) for side in ("", "_other"))
    return rows.assign(gap=rows[column] - rows[f"{column}_other"], gap_se=np.hypot(*errors))
