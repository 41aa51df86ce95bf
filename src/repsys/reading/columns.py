"""Deciding which column holds what, from flags, names or position."""

import re
from collections.abc import Sequence
from itertools import permutations

from repsys.reading.parse import Rows
from repsys.reading.syntax import is_number
from repsys.support.errors import InputError

# From each field, such as "rater", to the column that the user chose for it, if any.
Wanted = dict[str, str | int | None]

_SYNONYMS = {
    "rater": "source|src|from|fromnode|fromuser|sender|reviewer|voter|truster|trustor|buyer",
    "ratee": "target|tgt|dst|dest|destination|to|tonode|touser|receiver|recipient|rated|reviewee|"
    "trustee|seller",
    "rating": r"score|sign|weight|stars|vote|value|trust|w",
    "entity": "id|node|user|name",
    "label": "reputation|truth|class",
}
_ITEMS = (
    "item|product|asin|parentasin|sku|movie|film|anime|book|isbn|song|track|album|game|app|"
    "business|restaurant|hotel|place|recipe|joke|article|post|video"
)
_RATER, _RATEE = (f"(?:{field}|{_SYNONYMS[field]})" for field in ("rater", "ratee"))
# Names that mean rater and ratee only together: `v` alone may be a value, and `user` either.
_COUPLES = re.compile(
    rf"(\w+)[eo]r \1ee|{_RATER}(\w+) {_RATEE}\2|(\w+){_RATER} \3{_RATEE}|(node|user|id)1 (\4)2|"
    rf"u v|i j|row col(umn)?|(user|customer|{_RATER}) ({_ITEMS})|u {_RATEE}|{_RATER} v"
)
_AUTOMATIC = re.compile(r"(column_?|f|V|X|_c)?[0-9]{1,9}")  # as libraries name unnamed columns
_INDEX = re.compile(r"Unnamed: [0-9]+|__index_level_[0-9]+__")  # a saved index of pandas


def required(wanted: Wanted) -> Wanted:
    """The wanted fields without the time, which is read only if a flag names its column."""
    return {field: choice for field, choice in wanted.items() if field != "time"}


def names_all(cells: Sequence[str], wanted: Wanted) -> bool:
    """Whether a row is recognisably a header."""
    called = {field: at[0] for field, choice in wanted.items() if (at := _called(choice, cells))}
    return len(_add_by_name(called, cells, wanted, any_match=True)) == len(wanted)


def choose_columns(
    names: Sequence[str] | None, width: int, wanted: Wanted, rows: Rows
) -> dict[str, int]:
    """The index of each field's column. What the names say, and any doubts, go to `rows`."""
    chosen = {
        field: _find(field, choice, names, width)
        for field, choice in wanted.items()
        if choice is not None
    }
    if len(set(chosen.values())) < len(chosen):
        raise InputError(f"{' and '.join(f'--{field}' for field in chosen)} must differ")
    names = ["" if _INDEX.fullmatch(name) else name for name in names or []]
    chosen = _add_by_name(chosen, names, wanted)
    free = [i for i in range(width) if i not in chosen.values() and (not names or names[i])]
    if is_unnamed(names):
        names = []
    open_fields = [field for field in wanted if field not in chosen]
    if len(free) < len(open_fields):
        raise InputError(
            f"{len(wanted)} columns are needed ({', '.join(wanted)}), "
            f"but found only {_listed(names) or len(chosen) + len(free)}"
        )
    if names and open_fields:
        _doubt_position(names, open_fields, len(free), wanted, rows)
    chosen |= zip(open_fields, free, strict=False)

    rows.spare = [] if names else free[len(open_fields) :]
    rows.columns = {
        f: repr(names[chosen[f]]) if names else f"column {chosen[f] + 1}" for f in wanted
    }
    columns = {field: chosen[field] for field in wanted}
    if names and "rater" in wanted:
        plain = list(map(_normal_name, names))
        is_item = [bool(re.fullmatch(_ITEMS, plain[chosen[f]])) for f in ("rater", "ratee")]
        rows.bipartite |= is_item[0] != is_item[1]
        if "type" in plain and plain.index("type") not in chosen.values():  # as Gephi writes
            columns["type"] = plain.index("type")
    return columns


def is_unnamed(names: Sequence[str]) -> bool:
    """Whether the names only count the columns."""
    names = [name for name in names if name]
    counts = [int(re.sub(r"\D", "", name)) for name in names if _AUTOMATIC.fullmatch(name)]
    return counts in (list(range(len(names))), list(range(1, len(names) + 1)))


def refuse_matrix(sample: list[list[str]], wanted: Wanted) -> None:
    """Refuse an adjacency matrix, which would pass for ratings among entities −1, 0 and 1.

    Also refuse a transposed list, of which only the first two or three columns would be read.
    """
    if "rater" not in wanted or wanted["rater"] is not None:
        return
    labels = [row[0] for row in sample[1:]]
    if len(labels) > 2 and sample[0][1 : len(labels) + 1] == labels:
        sample = [row[1:] for row in sample[1:]]
    width = len(sample[0])
    if width < 3 or any(len(row) != width for row in sample):
        return
    ids = {cell for row in sample for cell in row[:2]}
    others = {cell for row in sample for cell in row[2:]}
    if not all(is_number(cell) for cell in ids | others if cell):
        return
    if len(sample) in (2, 3) and width >= 10:
        raise InputError(
            f"there are only {len(sample)} rows, of {width:,} numbers each: transpose the table, "
            "or if each row is one edge, choose the columns with --rater"
        )
    diagonal = {row[i] for i, row in enumerate(sample[:width])}
    is_hollow = len(sample) == width and diagonal <= {"", "0", "0.0"}
    ids_are_values = ids <= others or any(re.search(r"[.,]\d*[1-9]", cell) for cell in ids)
    if is_hollow or (width >= 6 and ids_are_values):
        raise InputError(
            "this looks like a matrix, with a column for each entity; list its entries as rows of "
            "rater, ratee and rating, or if it is such a list, choose the columns with --rater"
        )


def _add_by_name(
    chosen: dict[str, int], names: Sequence[str], wanted: Wanted, any_match: bool = False
) -> dict[str, int]:
    """`chosen` with the fields added that the header names.

    A field that several columns could be is left open, unless `any_match` is set.
    """
    plain = {i: _normal_name(name) for i, name in enumerate(names)}
    found = dict(chosen)

    def matching(field: str, pattern: str) -> list[int]:
        """A column such as `rating_id` numbers the ratings, so it never matches the rating."""
        possible = (i for i in plain if field != "rating" or not names[i].lower().endswith("id"))
        return [i for i in possible if re.fullmatch(pattern, plain[i])]

    def take(field: str, pattern: str) -> None:
        matches = [i for i in matching(field, pattern) if i not in found.values()]
        if field not in found and matches and (len(matches) == 1 or any_match):
            found[field] = matches[0]

    for field in wanted:
        take(field, field if matching(field, field) else _SYNONYMS.get(field, field))
    if "rater" in wanted and not {"rater", "ratee"} <= found.keys():
        couples = [
            {"rater": i, "ratee": j}
            for i, j in permutations(list(plain)[:30], 2)
            if (found.get("rater", i), found.get("ratee", j)) == (i, j)
            and _COUPLES.fullmatch(f"{plain[i]} {plain[j]}")
        ]
        if len(couples) == 1 and len(set((found | couples[0]).values())) == len(found | couples[0]):
            found |= couples[0]
    if "rating" in wanted and {"rater", "ratee"} <= found.keys():
        take("rating", r"v|x|val|overall|\w+rating")
    return found


def _doubt_position(
    names: Sequence[str], fields: list[str], free: int, wanted: Wanted, rows: Rows
) -> None:
    """For fields that the header does not name: warn that position decides, or refuse.

    `free` is the number of columns that no field has taken.
    """
    remedy = f"choose with {', '.join(f'--{field}' for field in fields)}"
    if "rater" not in wanted:
        remedy = f"call {'it' if len(fields) == 1 else 'them'} {' and '.join(fields)}"
    if rows.unit == "row" and any(map(is_number, names)):
        remedy = "they look like a row of data, so read the file with header=None"
    which = " and ".join(filter(None, [", ".join(fields[:-1]), fields[-1]]))
    may_ignore_rating = list(wanted) == ["rater", "ratee"] and len(names) == 3
    if free > len(fields) + may_ignore_rating:
        raise InputError(
            f"cannot tell which column is the {which} among {_listed(names)}: {remedy}"
        )
    rows.warnings.append(
        f"position decided the {which}, as the names {_listed(names)} do not say; {remedy}"
    )


def _normal_name(name: str) -> str:
    """The name in lower case, without punctuation or a final "id" or "name"."""
    return re.sub(r"(?<=.)(id|name)$", "", re.sub(r"[\W_]", "", name.lower()))


def _called(choice: str | int | None, names: Sequence[str]) -> list[int]:
    """The columns with this name. Case matters only if some name matches exactly."""
    if not isinstance(choice, str):
        return []
    exact = [i for i, name in enumerate(names) if name == choice]
    return exact or [i for i, name in enumerate(names) if name.casefold() == choice.casefold()]


def _find(field: str, choice: str | int, names: Sequence[str] | None, width: int) -> int:
    """The index of the column that the user chose by name or number."""
    counted = names is not None and is_unnamed(names) and str(choice).isdecimal()
    matches = [] if counted else _called(choice, names or [])
    if len(matches) > 1:
        raise InputError(f"--{field}: several columns are called {choice!r}; give its number")
    if matches:
        return matches[0]
    if str(choice).isdecimal() and 1 <= int(choice) <= width:
        return int(choice) - 1
    available = _listed(names) if names and not counted else f"1 to {width}, and have no header"
    raise InputError(f"--{field}: no column {choice!r}; the columns are {available}")


def _listed(names: Sequence[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:20]) + (", …" if len(names) > 20 else "")
