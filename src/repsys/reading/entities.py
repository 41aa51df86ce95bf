"""Who occurs in the ratings. Ids are compared as typed, and doubtful ones get a warning."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from repsys.reading.parse import Rows
from repsys.support.arrays import Integers

_NO_ID = r"(?i)^(null|none|nan|n/?a|#n/a|<na>|\\N|undefined|\[deleted\])$"
_ROUNDED = r"^[0-9]([.,][0-9]+)?E\+[0-9]+$"


@dataclass(frozen=True)
class Entities:
    """The entities, each known by its position among the ids."""

    ids: pa.Array  # sorted
    is_ratee: NDArray[np.bool_] | None  # only if bipartite, where an id may occur on both sides

    def __len__(self) -> int:
        return len(self.ids)

    def columns(self) -> dict[str, pd.Series]:
        """The columns that name the entities in a result: `entity`, and `side` if bipartite."""
        columns = {"entity": self.ids}
        if self.is_ratee is not None:
            columns["side"] = pc.if_else(self.is_ratee, "ratee", "rater")
        return {name: column.to_pandas() for name, column in columns.items()}

    def locate(self, ids: Iterable[str], side: str) -> Integers:
        """Each id's position, or −1. The side matters only if the network is bipartite."""
        positions, known = np.arange(len(self)), self.ids
        if self.is_ratee is not None:
            positions = np.flatnonzero(self.is_ratee == (side == "ratee"))
            known = known.take(positions)
        found = pc.index_in(pa.array(ids, pa.string()), known).fill_null(-1)
        return np.append(positions, -1)[found.to_numpy()]


def take_entities(rows: Rows) -> tuple[Entities, dict[str, np.ndarray]]:
    """The entities, and the rows' columns with ids as their numbers. Doubts go to `rows`."""
    ids, columns = rows.take()
    rows.warnings += _doubts_about(ids)
    if rows.options.bipartite is not None:
        # A graph that lists its nodes has one id for each, so no id is split into two entities.
        rows.bipartite = rows.options.bipartite and not rows.nodes
    elif not (rows.bipartite or rows.undirected or rows.announced or rows.nodes):
        rows.warnings += _doubts_about_sides(ids, columns["rater"], columns["ratee"])
    return _number_entities(ids, columns, bipartite=rows.bipartite)


def _number_entities(
    ids: pa.Array, columns: dict[str, np.ndarray], *, bipartite: bool
) -> tuple[Entities, dict[str, np.ndarray]]:
    """If bipartite, make an id that both rates and is rated two entities, and renumber."""
    if not bipartite:
        return Entities(ids, None), columns
    occurs = np.zeros((len(ids), 2), bool)
    occurs[columns["rater"], 0] = occurs[columns["ratee"], 1] = True
    numbers = np.cumsum(occurs, dtype=np.int32).reshape(-1, 2) - 1
    renumbered = {"rater": numbers[columns["rater"], 0], "ratee": numbers[columns["ratee"], 1]}
    positions, sides = np.nonzero(occurs)
    return Entities(ids.take(positions), sides == 1), columns | renumbered


def number_pairs(raters: np.ndarray, ratees: np.ndarray, *, ordered: bool) -> Integers:
    """Each row's pair, counted from 0 in the pairs' sorted order."""
    ends = np.array([raters, ratees], np.int64)
    first, second = ends if ordered else np.sort(ends, axis=0)
    return np.unique(first << 32 | second, return_inverse=True)[1]


def _doubts_about_sides(ids: pa.Array, raters: np.ndarray, ratees: np.ndarray) -> list[str]:
    """A sign that raters and ratees are numbered separately, as users and items often are.

    Each side then fills a range of its own, and an id meets itself by chance.
    """
    if not (raters == ratees).any() or not pc.all(pc.ascii_is_decimal(ids)).as_py():
        return []
    sides = [np.bincount(side) > 0 for side in (raters, ratees)]  # up to the side's highest id
    fewer, more = sorted(map(len, sides))
    if fewer < 5 or more < 1.25 * fewer or min(side.mean() for side in sides) < 0.7:
        return []
    rater, ratee = (ids[len(side) - 1].as_py() for side in sides)
    return [
        f"the first column's ids run up to {rater} and the second's to {ratee}, and a row has "
        "the same in both: if they are different entities, such as users and items, they "
        "need --bipartite"
    ]


def _doubts_about(ids: pa.Array) -> list[str]:
    """Signs that one of these distinct ids is several entities, or that two are one."""
    if pc.all(pc.match_substring_regex(ids, "^(0|[1-9][0-9]*)$")).as_py():
        return []
    doubts = []
    for pattern, doubt in [
        (_ROUNDED, "looks rounded by a spreadsheet, which may have merged several entities"),
        (_NO_ID, "was read as one entity; if it marks a missing id, remove its rows"),
    ]:
        if len(found := ids.filter(pc.match_substring_regex(ids, pattern))):
            doubts.append(f"the id {found[0].as_py()!r} {doubt}")
    folded = pc.utf8_lower(pc.utf8_normalize(ids, "NFKC"))
    folded = pc.replace_substring_regex(folded, r'^0*([0-9]+)(\.0*)?$|\.$|["\p{Cf}]', r"\1")
    counts = folded.value_counts()
    shared = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
    if len(shared):
        one, other = ids.filter(pc.equal(folded, shared[0]))[:2].to_pylist()
        doubts.append(
            f"ids that look alike, such as {one!a} and {other!a}, were kept apart "
            f"({len(shared):,} in all)"
        )
    return doubts
