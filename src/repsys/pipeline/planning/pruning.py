"""Which stored records are of no use to a config, and why."""

import json
from collections import Counter
from pathlib import Path

from repsys.pipeline.planning.plan import Plan
from repsys.pipeline.store.keys import Origin, origin_of, pieces_of, stamp_in
from repsys.pipeline.store.records import Line, lines, rewrite

_REPLACED = "that have been computed again since"
_UNUSED = "that no study of this config uses"


class Pruning:
    """The lines of the store that can be deleted. Nothing changes before `carry_out`."""

    def __init__(self, plan: Plan) -> None:
        self.reasons: Counter[str] = Counter()  # how many lines each applies to
        self.size = 0  # in bytes
        self._kept: dict[Path, list[Line]] = {}
        verdicts = _verdicts(plan)
        for path in reversed(plan.store.files()):
            found, kept = lines(path), []
            for line in reversed(found):
                if line.key is None:
                    reason = "damaged records"
                elif verdict := verdicts.get(line.key, _UNUSED):
                    reason = f"{json.loads(line.record)['kind']} cells {verdict}"
                else:
                    kept.append(line)
                    verdicts[line.key] = _REPLACED  # earlier lines with this key are out of date
                    continue
                self.reasons[reason] += 1
                self.size += len(line.text) + 1
            if len(kept) < len(found):
                self._kept[path] = kept[::-1]

    def carry_out(self) -> None:
        for path, kept in self._kept.items():
            rewrite(path, kept)


def _verdicts(plan: Plan) -> dict[str, str | None]:
    """For each record of a cell that the config asks for: why it can go, or None to keep it.

    What other released code made is kept, since an edit can be undone, and so can a downgrade.
    """
    verdicts: dict[str, str | None] = {}
    for name, cell in plan.cells.items():
        for key in plan.lookup.candidates(name, cell):
            made_by = origin_of(pieces_of(cell), stamp_in(key))
            if key == plan.stored.get(name):
                verdicts[key] = None
            elif erratum := plan.lookup.erratum(key, cell):
                verdicts[key] = f"that are known to be wrong: {erratum.reason}"
            elif made_by is Origin.EDITED:
                verdicts[key] = f"made by {made_by.value}"
            else:
                verdicts[key] = _REPLACED if made_by in (Origin.CURRENT, Origin.OLDER) else None
    return verdicts
