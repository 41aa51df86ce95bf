"""Splitting the cells that remain into jobs of about equal cost."""

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from repsys.cells import Cell
from repsys.pipeline.config.settings import Config
from repsys.pipeline.store.keys import Code, code_of

MAX_BLOCKS = 1000  # Snakemake's scheduler crawls at ten times as many
_BLOCKS_PER_WORKER = 5
_LOCAL_SECONDS = (3.0, 60.0)  # the shortest and the longest block worth a job
_CLUSTER_SECONDS = (30.0, 600.0)
_INTERPRETER_MEGABYTES = 400

Cost = tuple[float, str]  # a cell's seconds, and its name


class Label(NamedTuple):
    """What a scheduler needs to know of a block."""

    size: int
    seconds: float
    megabytes: int
    engine: str
    shares_kernels: bool  # with other blocks, so that compiling them first pays


class Block(NamedTuple):
    label: Label
    cells: dict[str, Cell]  # by name
    studies: tuple[str, ...]  # those that need these cells; none if that is not kept apart


def block_seconds(total: float, workers: int, on_cluster: bool) -> float:
    """Short enough that all workers stay busy to the end, long enough to be worth a job."""
    shortest, longest = _CLUSTER_SECONDS if on_cluster else _LOCAL_SECONDS
    even_share = total / (workers * _BLOCKS_PER_WORKER)
    return max(min(even_share, longest), shortest, total / MAX_BLOCKS)


def split(
    cells: Mapping[str, Cell],
    users: Mapping[str, tuple[str, ...]],
    config: Config,
    workers: int,
    on_cluster: bool = False,
) -> list[Block]:
    """Blocks of one engine each, the longest first.

    A block's cells have the same `users`, so that asking for one table computes nothing else.
    """
    groups: dict[tuple[tuple[str, ...], Code], list[Cost]] = defaultdict(list)
    for name, cell in cells.items():
        groups[users.get(name, ()), code_of(cell)].append((cell.seconds(), name))
    total = sum(map(_seconds, groups.values()))
    seconds = config.block_seconds or block_seconds(total, workers, on_cluster)

    # Cells that run the same kernels stay together, unless they are too few for a job.
    lots: dict[tuple[tuple[str, ...], str, Code], list[Cost]] = defaultdict(list)
    for (studies, code), costs in groups.items():
        lots[studies, code[0][0], code if _seconds(costs) >= seconds else ()] += costs

    parts = [
        (studies, engine, costs)
        for (studies, engine, _), lot in lots.items()
        for costs in _balance(lot, seconds, config.block_cells or len(lot))
    ]
    engines = [engine for _, engine, _ in parts]
    blocks = []
    for studies, engine, costs in parts:
        members = {name: cells[name] for _, name in costs}
        memory = _INTERPRETER_MEGABYTES + max(cell.megabytes() for cell in members.values())
        shared = engines.count(engine) > 1
        label = Label(len(costs), _seconds(costs), math.ceil(memory), engine, shared)
        blocks.append(Block(label, members, studies))
    return sorted(blocks, key=lambda block: -block.label.seconds)


def _seconds(costs: list[Cost]) -> float:
    return sum(cost for cost, _ in costs)


def _balance(costs: list[Cost], seconds: float, most: int) -> list[list[Cost]]:
    """Give the dearest cell left to the lightest block. Ties fall by name, so at random."""
    wanted = max(_seconds(costs) / seconds, len(costs) / most)
    blocks: list[list[Cost]] = [[] for _ in range(min(math.ceil(wanted), len(costs)))]
    lightest = [(0.0, index) for index in range(len(blocks))]
    for cost in sorted(costs, reverse=True):
        load, index = heapq.heappop(lightest)
        blocks[index].append(cost)
        if len(blocks[index]) < most:
            heapq.heappush(lightest, (load + cost[0], index))
    return blocks
