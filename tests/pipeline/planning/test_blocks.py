import heapq

from repsys.cells import KINDS
from repsys.pipeline.config.loading import read_config_file, to_config
from repsys.pipeline.config.workflow_files import PAPER_CONFIG
from repsys.pipeline.planning.blocks import MAX_BLOCKS, block_seconds, split
from repsys.pipeline.planning.plan import Plan
from repsys.pipeline.running.wiring import memory, runtime


def test_the_default_study_keeps_32_cores_busy():
    plan = Plan(to_config(read_config_file(PAPER_CONFIG), []))
    blocks = split(plan.cells, {}, plan.config, 32).values()
    assert sorted(name for block in blocks for name in block.cells) == sorted(plan.cells)
    finish = [0.0] * 32
    for block in blocks:
        heapq.heapreplace(finish, finish[0] + block.summary.seconds)
    assert max(finish) < 1.15 * sum(cell.seconds() for cell in plan.cells.values()) / 32
    assert len(split(plan.cells, plan.studies_needing, plan.config, 100, on_cluster=True)) < 100


def test_a_huge_study_is_no_flood():
    assert 1e9 / block_seconds(1e9, 100, on_cluster=True) <= MAX_BLOCKS


def test_requests_follow_the_work_and_grow_on_retry():
    small, large = (KINDS["simulate"](p=0.8, q=0.6, n=n) for n in (100, 10**6))
    for request in (memory(lambda cell: cell.megabytes()), runtime(lambda cell: cell.seconds())):
        assert request(small, 1) < request(small, 2) < request(large, 1)
