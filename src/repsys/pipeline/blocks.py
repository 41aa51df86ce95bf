"""Splitting the cells that remain into jobs of about equal cost."""

import heapq
import json
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from repsys.cells import KINDS, Cell
from repsys.files import write_text

MAX_BLOCKS = 1000  # Snakemake's scheduler crawls at ten times as many
_BLOCKS_PER_WORKER = 5
_LOCAL_SECONDS = (3.0, 60.0)  # the shortest and the longest block worth a job
_CLUSTER_SECONDS = (30.0, 600.0)
_INTERPRETER_MEGABYTES = 400


@dataclass(frozen=True)
class Block:
    cells: dict[str, Cell]  # by key; all of one engine
    studies: tuple[str, ...]  # those that need these cells

    @property
    def first(self) -> Cell:
        return next(iter(self.cells.values()))

    def seconds(self) -> float:
        return sum(cell.seconds() for cell in self.cells.values())

    def megabytes(self) -> int:
        return math.ceil(_INTERPRETER_MEGABYTES + max(c.megabytes() for c in self.cells.values()))

    def save(self, path: Path) -> None:
        cells = {key: cell.parameters() for key, cell in self.cells.items()}
        content = {"kind": self.first.kind, "studies": self.studies, "cells": cells}
        write_text(path, json.dumps(content))

    @classmethod
    def load(cls, path: Path) -> "Block":
        content = json.loads(path.read_text(encoding="utf-8"))
        kind = KINDS[content["kind"]]
        cells = {key: kind(**parameters) for key, parameters in content["cells"].items()}
        return cls(cells, tuple(content["studies"]))


def block_seconds(total: float, workers: int, on_cluster: bool) -> float:
    """Short enough that all workers stay busy to the end, long enough to be worth a job."""
    shortest, longest = _CLUSTER_SECONDS if on_cluster else _LOCAL_SECONDS
    even_share = total / (workers * _BLOCKS_PER_WORKER)
    return max(min(even_share, longest), shortest, total / MAX_BLOCKS)


def split(
    cells: Mapping[str, Cell], users: Mapping[str, list[str]], seconds: float, most: int | None
) -> list[Block]:
    """Blocks of about `seconds`, and at `most` so many cells.

    A block's cells serve the same studies, so asking for one table computes nothing else.
    """
    groups = defaultdict(list)
    for key, cell in cells.items():
        groups[tuple(users[key]), cell.engine()].append((cell.seconds(), key))
    return [
        Block({key: cells[key] for key in keys}, studies)
        for (studies, _), costs in groups.items()
        for keys in _balance(costs, seconds, most or len(costs))
    ]


def _balance(costs: list[tuple[float, str]], seconds: float, most: int) -> list[list[str]]:
    """Give the dearest cell left to the lightest block. Ties fall by key, so at random."""
    wanted = max(sum(cost for cost, _ in costs) / seconds, len(costs) / most)
    blocks: list[list[str]] = [[] for _ in range(min(math.ceil(wanted), len(costs)))]
    lightest = [(0.0, index) for index in range(len(blocks))]
    for cost, key in sorted(costs, reverse=True):
        load, index = heapq.heappop(lightest)
        blocks[index].append(key)
        if len(blocks[index]) < most:
            heapq.heappush(lightest, (load + cost, index))
    return blocks
