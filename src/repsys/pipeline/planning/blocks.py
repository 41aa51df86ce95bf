"""Splitting the cells that remain into jobs of about equal cost."""

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from repsys.cells import Cell
from repsys.pipeline.config.settings import Config
from repsys.pipeline.store.keys import Pieces, pieces_of

MAX_BLOCKS = 1000  # Snakemake's scheduler becomes very slow with ten times as many
_BLOCKS_PER_WORKER = 5
_LOCAL_SECONDS = (3.0, 60.0)  # the shortest and the longest block worth a job
_CLUSTER_SECONDS = (30.0, 600.0)
_INTERPRETER_MEGABYTES = 400

Cost = tuple[float, str]  # a cell's seconds, and its name


class BlockSummary(NamedTuple):
    """What a scheduler needs to know of a block, without reading its cells."""

    size: int  # the number of cells
    seconds: float  # their estimated CPU time
    megabytes: int
    main_piece: str
    shares_kernels: bool  # whether other blocks have the same main piece


class Block(NamedTuple):
    """The cells that one job computes."""

    summary: BlockSummary
    cells: dict[str, Cell]  # by name
    studies: tuple[str, ...]  # those that need these cells; empty if studies are mixed freely


def block_seconds(total: float, workers: int, on_cluster: bool) -> float:
    """The CPU time to aim for in a block, given the `total` of all cells.

    Blocks should be short, so that all workers stay busy to the end, but not so short that starting
    a job costs more than its work.
    """
    shortest, longest = _CLUSTER_SECONDS if on_cluster else _LOCAL_SECONDS
    even_share = total / (workers * _BLOCKS_PER_WORKER)
    return max(min(even_share, longest), shortest, total / MAX_BLOCKS)


def split(
    cells: Mapping[str, Cell],
    studies_needing: Mapping[str, tuple[str, ...]],
    config: Config,
    workers: int,
    on_cluster: bool = False,
) -> dict[str, Block]:
    """Split the cells into blocks of one main piece, named like `simulate-3`, the longest first.

    `studies_needing` gives the studies of each cell. Cells share a block only if these are the
    same, so that asking for one table computes nothing else. Pass an empty mapping to mix studies
    freely.
    """
    groups: dict[tuple[tuple[str, ...], Pieces], list[Cost]] = defaultdict(list)
    for name, cell in cells.items():
        groups[studies_needing.get(name, ()), pieces_of(cell)].append((cell.seconds(), name))
    total = sum(map(_seconds, groups.values()))
    seconds = config.block_seconds or block_seconds(total, workers, on_cluster)

    # Cells that run the same kernels stay together, unless they are too few for a job.
    pools: dict[tuple[tuple[str, ...], str, Pieces], list[Cost]] = defaultdict(list)
    for (studies, pieces), costs in groups.items():
        pools[studies, pieces[0][0], pieces if _seconds(costs) >= seconds else ()] += costs

    batches = [
        (studies, main_piece, costs)
        for (studies, main_piece, _), pool in pools.items()
        for costs in _balance(pool, seconds, config.block_cells or len(pool))
    ]
    main_pieces = [main_piece for _, main_piece, _ in batches]
    blocks = []
    for studies, main_piece, costs in batches:
        members = {name: cells[name] for _, name in costs}
        memory = _INTERPRETER_MEGABYTES + max(cell.megabytes() for cell in members.values())
        shared = main_pieces.count(main_piece) > 1
        summary = BlockSummary(len(costs), _seconds(costs), math.ceil(memory), main_piece, shared)
        blocks.append(Block(summary, members, studies))
    blocks.sort(key=lambda block: -block.summary.seconds)
    return {f"{block.summary.main_piece}-{k}": block for k, block in enumerate(blocks, 1)}


def _seconds(costs: list[Cost]) -> float:
    return sum(cost for cost, _ in costs)


def _balance(costs: list[Cost], seconds: float, most: int) -> list[list[Cost]]:
    """Deal cells into blocks of about `seconds` each, with at most `most` cells in a block.

    The costliest cell that is left goes to the cheapest block. Equal costs are ordered by the
    cells' names, which are hashes, so neighbours on a grid end up in different blocks.
    """
    wanted = max(_seconds(costs) / seconds, len(costs) / most)
    blocks: list[list[Cost]] = [[] for _ in range(min(math.ceil(wanted), len(costs)))]
    lightest = [(0.0, index) for index in range(len(blocks))]
    for cost in sorted(costs, reverse=True):
        load, index = heapq.heappop(lightest)
        blocks[index].append(cost)
        if len(blocks[index]) < most:
            heapq.heappush(lightest, (load + cost[0], index))
    return blocks
