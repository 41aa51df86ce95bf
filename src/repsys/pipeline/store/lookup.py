"""Which stored record, if any, answers a cell."""

import json
from collections import defaultdict
from typing import Any

from repsys.cells import Cell
from repsys.pipeline.store.keys import (
    Origin,
    first_release_key,
    origin_of,
    piece_versions,
    pieces_of,
    stamp_in,
)
from repsys.provenance.revisions import ERRATA, Erratum


class Lookup:
    """An index of the store's records, which are given as JSON by key."""

    def __init__(self, records: dict[str, bytes]) -> None:
        self._records = records
        self._keys = defaultdict(list)  # by name
        for key in records:
            self._keys[key.partition("/")[0]].append(key)
        self._has_first_release = not all("/" in key for key in records)  # 1.0.0 wrote no stamp

    def record(self, key: str) -> dict[str, Any]:
        return json.loads(self._records[key])

    def candidates(self, name: str, cell: Cell) -> list[str]:
        """The keys of all records of this cell, whatever code made them."""
        keys = self._keys.get(name, [])
        if self._has_first_release and (old := first_release_key(cell)) in self._records:
            return [str(old), *keys]
        return keys

    def find(self, name: str, cell: Cell) -> str | None:
        """The key of our own code's record, or else of the newest revision that is not wrong."""
        older = []
        for key in reversed(self.candidates(name, cell)):
            found = origin_of(pieces_of(cell), stamp_in(key))
            if found is Origin.CURRENT:
                return key
            if found is Origin.OLDER and not self.erratum(key, cell):
                older.append(key)
        return max(older, key=lambda key: _revisions(key, cell), default=None)

    def erratum(self, key: str, cell: Cell) -> Erratum | None:
        """The erratum that declares this record wrong, if there is one."""
        made_by = piece_versions(pieces_of(cell), stamp_in(key))
        for erratum in ERRATA:
            revision = made_by.get(erratum.piece)
            if isinstance(revision, int) and revision <= erratum.revision:
                record = self.record(key)
                if erratum.affects(record["parameters"] | record["results"]):
                    return erratum
        return None


def _revisions(key: str, cell: Cell) -> list[int]:
    return [
        version
        for version in piece_versions(pieces_of(cell), stamp_in(key)).values()
        if isinstance(version, int)
    ]
