"""Turning cells into ids and numbers, or into an error that says where and why not."""

import re
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from repsys.arrays import Floats, Integers
from repsys.errors import InputError
from repsys.ratings.numbering import Numbering, Numbers

_NUMBER = r"^[-+−–]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+−]?[0-9]+)?$"
_MAYBE_THOUSANDS = r"^[-+−–]?[1-9][0-9]{0,2},[0-9]{3}$"
_LARGEST = 1e100  # so that sums of ratings cannot overflow


def is_number(cell: str) -> bool:
    return re.match(_NUMBER, cell) is not None


@dataclass
class Records:
    """Checked rows, gathered block by block: columns of ids, and a last column of numbers."""

    roles: list[str]
    unit: str  # what a place is called: "line" in a text file, "row" in a table
    columns: list[str] = field(default_factory=list)  # where each role was found
    warnings: list[str] = field(default_factory=list)
    skipped: int = 0  # titles, comments and empty rows
    symmetric: bool = False  # the file declares that its rows hold in both directions
    _ids: Numbering = field(default_factory=Numbering)
    _values: list[Floats] = field(default_factory=list)
    _first_seen: dict[str, str] = field(default_factory=dict)  # by way of writing a number

    def add(self, columns: list[pa.Array], places: Integers) -> None:
        """Check and keep a block of rows. `places` has their line or row numbers."""
        for role, column in zip(self.roles, columns, strict=True):
            missing = column.is_null(nan_is_null=True)
            if pa.types.is_string(column.type):
                missing = pc.equal(column, "").fill_null(True)
            self.refuse(missing, places, f"the {role} is missing")
        for role, column in zip(self.id_roles, columns, strict=False):
            self.refuse(
                pc.match_substring(column, "\n"),
                places,
                f"the {role} holds a line break; is a quote misplaced?",
            )
            self._ids.add(column)
        last = columns[-1] if self.id_roles != self.roles else pa.array(np.ones(len(places)))
        numbers = self._parse(last, places) if pa.types.is_string(last.type) else last.to_numpy()
        self.refuse(abs(numbers) > _LARGEST, places, f"the {self.roles[-1]} is too large")
        self._values.append(numbers)

    @property
    def id_roles(self) -> list[str]:
        return [role for role in self.roles if role not in ("rating", "label")]

    def __len__(self) -> int:
        return sum(map(len, self._values))

    def take(self) -> tuple[pa.Array, list[Numbers], Floats]:
        """Hand over the sorted ids, each column of ids as positions in them, and the numbers."""
        ids, blocks = self._ids.finish()
        width = len(self.id_roles)
        values, self._values = np.concatenate(self._values), []
        pa.default_memory_pool().release_unused()
        return ids, [np.concatenate(blocks[i::width]) for i in range(width)], values

    def refuse(self, wrong: pa.Array | np.ndarray, places: Integers, cause: str) -> None:
        """Raise for the first row that is wrong, if any."""
        rows = np.flatnonzero(wrong)
        if len(rows):
            raise InputError(f"{self.unit} {places[rows[0]]}: {cause}")

    def check_decimal_marks(self) -> None:
        """Once all rows are in: a comma must be a decimal mark, not a thousands separator."""
        seen = self._first_seen
        if "comma" in seen and "point" in seen:
            raise InputError(f"{seen['comma']} has a comma but {seen['point']} a point: use one")
        if "comma" in seen and "decimal comma" not in seen:
            self.warnings.append(f"the comma in {seen['comma']} was read as a decimal mark")

    def _parse(self, cells: pa.Array, places: Integers) -> Floats:
        encoded = cells.dictionary_encode()  # a scale has few distinct values
        texts, codes = encoded.dictionary, encoded.indices.to_numpy()

        def matches(pattern: str) -> np.ndarray:
            return np.asarray(pc.match_substring_regex(texts, pattern))

        if not (valid := matches(_NUMBER)).all():
            cause = f"the {self.roles[-1]} {texts[valid.argmin()].as_py()[:40]!r} is not a number"
            self.refuse(~valid[codes], places, cause)
        comma = matches(",")
        for form, found in [
            ("point", matches(r"\.")),
            ("comma", comma),
            ("decimal comma", comma & ~matches(_MAYBE_THOUSANDS)),
        ]:
            if found.any():
                row = found[codes].argmax()
                self._first_seen.setdefault(
                    form, f"{cells[row].as_py()!r} ({self.unit} {places[row]})"
                )
        plain = pc.replace_substring(pc.replace_substring_regex(texts, "[−–]", "-"), ",", ".")
        return plain.cast(pa.float64()).to_numpy()[codes]
