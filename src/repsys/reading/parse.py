"""Turning cells into ids and numbers, or into an error that says where and why not."""

import warnings
from collections import defaultdict
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.tseries.api import guess_datetime_format

from repsys.reading.numbering import Numbering
from repsys.reading.options import ReadOptions
from repsys.reading.syntax import NUMBER, WORDS
from repsys.support.arrays import Floats, Integers
from repsys.support.errors import InputError

IDS = ("rater", "ratee", "entity")
NUMERIC = {"rating", "label"}
_MAYBE_THOUSANDS = r"^[-+−–]?[1-9][0-9]{0,2},[0-9]{3}$"
_BLANK = pa.array(["", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"])  # in lower case
_LARGEST = 1e100  # so that sums of ratings cannot overflow


class Rows:
    """Checked rows, gathered block by block, and what was learnt about their source."""

    def __init__(self, options: ReadOptions) -> None:
        self.options = options
        self.format = "a Python object"
        self.unit = "line"  # what a place is called: "row" in a table
        self.columns: dict[str, str] = {}  # where each field was found
        self.spare: list[int] = []  # the indices of unread columns, if none has a name
        self.nodes: list[str] = []  # ids to keep even if they occur in no row
        self.warnings: list[str] = []
        self.skipped = 0  # titles, comments and empty rows
        self.undirected = self.bipartite = False  # as the source declares
        self.announced: int | None = None  # rows, if the source says how many
        self._count = 0
        self._blank = self._first_blank = 0  # rows without a rating: how many, and where
        self._ids = Numbering()
        self._blocks: dict[str, list[np.ndarray]] = defaultdict(list)
        # For each way of writing a rating, such as "word" or "comma", its first cell and place.
        self._first_seen: dict[str, str] = {}
        self._time_format = ""

    def __len__(self) -> int:
        return self._count

    def add(self, columns: dict[str, pa.Array], places: Integers) -> None:
        """Check and keep a block of text or floats. `places` has their line or row numbers."""
        self._count += len(places)
        if "rating" in columns and (is_blank := _is_blank(columns["rating"])).any():
            self._blank += int(is_blank.sum())
            self._first_blank = self._first_blank or places[is_blank.argmax()]
            columns = {field: column.filter(~is_blank) for field, column in columns.items()}
            places = places[~is_blank]
        if not len(places):
            return
        for field, column in columns.items():
            is_text = pa.types.is_string(column.type)
            if field == "type":
                is_mutual = pc.equal(pc.utf8_lower(column), "undirected").fill_null(False)
                self._blocks["mutual"].append(np.asarray(is_mutual))
                continue
            missing = (
                pc.equal(column, "").fill_null(True)
                if is_text
                else column.is_null(nan_is_null=True)
            )
            self.refuse(missing, places, f"the {field} is missing")
            if field in IDS:
                cause = f"the {field} holds a line break; is a quote misplaced?"
                self.refuse(pc.match_substring(column, "\n"), places, cause)
                self._ids.add(column)
                continue
            parse = self._parse_times if field == "time" else self._parse_ratings
            numbers = parse(field, column, places) if is_text else column.to_numpy()
            self.refuse(abs(numbers) > _LARGEST, places, f"the {field} is too large")
            self._blocks[field].append(numbers)

    def take(self) -> tuple[pa.Array, dict[str, np.ndarray]]:
        """Hand over the sorted ids and each field's column, in which an id is its position."""
        self._ids.add(pa.array(self.nodes, pa.string()))
        ids, blocks = self._ids.finish()
        if self.nodes:
            blocks.pop()
        fields = [field for field in self.columns if field in IDS]
        self._blocks |= {field: blocks[i :: len(fields)] for i, field in enumerate(fields)}
        columns = {field: np.concatenate(self._blocks.pop(field)) for field in list(self._blocks)}
        pa.default_memory_pool().release_unused()
        return ids, columns

    def refuse(self, wrong: pa.Array | np.ndarray, places: Integers, cause: str) -> None:
        """Raise for the first row that is wrong, if any."""
        rows = np.flatnonzero(wrong)
        if len(rows):
            raise InputError(f"{self.unit} {places[rows[0]]}: {cause}")

    def finish(self) -> Self:
        """Make the checks that need all rows: their number, and one way of writing ratings."""
        if not len(self):
            raise InputError("there are no rows of data")
        if self._blank:
            first, count = f"{self.unit} {self._first_blank}", f"{self._blank:,} of {len(self):,}"
            if self._blank == len(self):
                raise InputError(f"{first}: the rating is missing, as in every row")
            if not self.options.skip_blank_ratings:
                raise InputError(
                    f"{first}: the rating is missing ({count} rows have none); "
                    "--skip-blank-ratings leaves such rows out"
                )
            self.warnings.append(f"{count} rows have no rating and were left out, first {first}")
        if self.announced not in (None, len(self)):
            raise InputError(f"{self.announced:,} rows are announced, but {len(self):,} follow")
        seen = self._first_seen
        if "word" in seen and "number" in seen:
            raise InputError(f"{seen['word']} is a word but {seen['number']} a number: use one")
        if "comma" in seen and "point" in seen:
            raise InputError(f"{seen['comma']} has a comma but {seen['point']} a point: use one")
        if "comma" in seen and "decimal comma" not in seen:  # it may separate thousands
            self.warnings.append(f"the comma in {seen['comma']} was read as a decimal mark")
        return self

    def _parse_ratings(self, field: str, cells: pa.Array, places: Integers) -> Floats:
        """The cells as numbers. Notes where each way of writing a rating first occurs."""
        encoded = cells.dictionary_encode()  # a scale has few distinct values
        texts, codes = encoded.dictionary, encoded.indices.to_numpy()

        def matches(pattern: str) -> np.ndarray:
            return np.asarray(pc.match_substring_regex(texts, pattern))

        words = pc.index_in(pc.utf8_lower(texts), pa.array(list(WORDS)))
        is_word, is_number, comma = np.asarray(words.is_valid()), matches(NUMBER), matches(",")
        if not (valid := is_word | is_number).all():
            text = texts[valid.argmin()].as_py()[:40]
            cause = f"the {field} {text!r} is not a number, nor a word such as 'positive'"
            self.refuse(~valid[codes], places, cause)
        for form, found in [
            ("word", is_word),
            ("number", is_number),
            ("point", matches(r"\.")),
            ("comma", comma),
            ("decimal comma", comma & ~matches(_MAYBE_THOUSANDS)),
        ]:
            if found.any():
                row = found[codes].argmax()
                self._first_seen.setdefault(
                    form, f"{cells[row].as_py()!r} ({self.unit} {places[row]})"
                )
        signs = pa.array(map(str, WORDS.values())).take(words)
        return _floats(pc.coalesce(signs, texts))[codes]

    def _parse_times(self, field: str, cells: pa.Array, places: Integers) -> Floats:
        """Numbers as they are, and dates in seconds. The first time says which to expect."""
        is_number = np.asarray(pc.match_substring_regex(cells, NUMBER))
        if not self._time_format:
            self._time_format = "number" if is_number[0] else self._date_format(cells, places)
        if self._time_format == "number":
            self.refuse(~is_number, places, f"the {field} is not a number, as the first one is")
            return _floats(cells)
        seconds = _seconds(cells, self._time_format)
        cause = f"the {field} is not a date such as 2024-03-31 18:00, or not written like the first"
        self.refuse(np.isnan(seconds) | is_number, places, cause)
        return seconds

    def _date_format(self, cells: pa.Array, places: Integers) -> str:
        """ISO 8601, or else the one way of reading the first date that suits the most."""
        first = cells[0].as_py()
        if not np.isnan(_seconds(cells[:1], "ISO8601")[0]):
            return "ISO8601"
        with warnings.catch_warnings(action="ignore"):  # pandas warns if it overrules dayfirst
            guesses = [guess_datetime_format(first, dayfirst) for dayfirst in (True, False)]
        failures = {guess: np.isnan(_seconds(cells, guess)).sum() for guess in guesses if guess}
        if list(failures.values()) == [0, 0]:
            raise InputError(
                f"{self.unit} {places[0]}: in {first!r} the day or the month may come first; "
                "write dates as 2024-03-31"
            )
        return min(failures, key=lambda guess: failures[guess], default="ISO8601")


def _is_blank(ratings: pa.Array) -> np.ndarray:
    """Which ratings are empty, or hold what R, pandas or a database writes for a missing one."""
    if not pa.types.is_string(ratings.type):
        return np.asarray(ratings.is_null(nan_is_null=True))
    return np.asarray(pc.is_in(pc.ascii_lower(ratings.fill_null("")), _BLANK))


def _seconds(dates: pa.Array, form: str) -> Floats:
    """Seconds since 1970, or NaN where a date is not of this form."""
    times = pd.to_datetime(dates.to_pandas(), format=form, utc=True, errors="coerce")
    # Pandas subtracts in the finer of two units, and nanoseconds would overflow after 2262.
    return (times - pd.Timestamp(0, tz="UTC").as_unit("s")).dt.total_seconds().to_numpy()


def _floats(numbers: pa.Array) -> Floats:
    """Text that matches NUMBER as floats, whatever its minus sign and decimal mark."""
    plain = pc.replace_substring(pc.replace_substring_regex(numbers, "[−–]", "-"), ",", ".")
    return plain.cast(pa.float64()).to_numpy()
