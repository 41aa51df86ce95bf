"""The entities that the user trusts."""

import re
from pathlib import Path

import numpy as np

from repsys.reading.entities import Entities
from repsys.reading.options import ReadOptions
from repsys.reading.sources import blaming, read_lines
from repsys.support.arrays import Integers
from repsys.support.errors import InputError


def locate_trusted(
    trusted: Path | list[str], entities: Entities, options: ReadOptions, warnings: list[str]
) -> Integers:
    """The rows in the table of the trusted entities. Ids that do not occur add to `warnings`."""
    with blaming(trusted, "trusted"):
        if entities.is_ratee is not None:
            raise InputError(
                "in a bipartite file nobody rates the raters, so none can be vouched for"
            )
        if isinstance(trusted, Path):
            doubts: list[str] = []
            lines = read_lines(trusted, options.model_copy(update={"sheet": None}), doubts)
            warnings += [f"in the trusted ids, {doubt}" for doubt in doubts]
            trusted = [re.sub(r'^"(.*)"$', r"\1", line) for line in lines]
        if not trusted:
            raise InputError("there is no id")
        positions = entities.locate(trusted, "rater")
        absent = [entity for entity, at in zip(trusted, positions, strict=True) if at < 0]
        if len(absent) == len(trusted):
            raise InputError(
                f"none occurs in the ratings; ids are compared as text, such as "
                f"{absent[0][:40]!r} here and {entities.ids[0].as_py()!r} there"
            )
    if absent:
        warnings.append(
            f"the trusted id {absent[0][:40]!r} is not in the ratings ({len(absent):,} in all)"
        )
    return np.unique(positions[positions >= 0])
