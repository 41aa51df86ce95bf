import heapq
from pathlib import Path

from repsys.cells import KINDS
from repsys.fingerprint import dependencies
from repsys.pipeline.blocks import MAX_BLOCKS, block_seconds, split
from repsys.pipeline.config import load_config
from repsys.pipeline.plan import Plan
from repsys.pipeline.store import Store
from repsys.pipeline.wiring import memory, runtime


def test_the_default_study_keeps_32_cores_busy(monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    plan = Plan(load_config([], []))
    total = sum(cell.seconds() for cell in plan.cells.values())
    blocks = split(plan.cells, plan.users, block_seconds(total, 32, on_cluster=False), None)
    assert sorted(key for block in blocks for key in block.cells) == sorted(plan.cells)
    finish = [0.0] * 32
    for seconds in sorted((block.seconds() for block in blocks), reverse=True):
        heapq.heapreplace(finish, finish[0] + seconds)
    assert max(finish) < 1.15 * total / 32
    assert (
        len(split(plan.cells, plan.users, block_seconds(total, 100, on_cluster=True), None)) < 100
    )


def test_a_huge_study_is_no_flood():
    assert 1e9 / block_seconds(1e9, 100, on_cluster=True) <= MAX_BLOCKS


def test_requests_follow_the_work_and_grow_on_retry():
    small, large = (KINDS["simulate"](p=0.8, q=0.6, n=n) for n in (100, 10**6))
    for request in (memory(lambda cell: cell.megabytes()), runtime(lambda cell: cell.seconds())):
        assert request(small, 1) < request(small, 2) < request(large, 1)


def test_engines_depend_on_their_own_science_alone():
    simulation = dependencies("repsys.experiments.simulation")
    assert {"repsys.model.instance", "repsys.jit"} <= simulation
    assert not any(
        ".theory" in name or ".figures" in name or ".study" in name for name in simulation
    )
    assert "repsys.theory.pools" not in dependencies("repsys.theory.density")


def test_no_cut_or_flipped_byte_passes_for_a_cell(tmp_path):
    store = Store(tmp_path)
    with store.appender("block") as append:
        append("first", {"error": 0.25})
        append("second", {"error": 0.5})
    (file,) = store.folder.iterdir()
    whole, sound = file.read_bytes(), store.read()
    for place in range(len(whole) - 1):
        for damaged in (whole[:place], whole[:place] + b"\xff" + whole[place + 1 :]):
            file.write_bytes(damaged)
            assert store.read().items() < sound.items()


def test_format_1_of_the_store_stays_readable(tmp_path):
    folder = tmp_path / "cells" / "v1"
    folder.mkdir(parents=True)
    (folder / "old.1.cells").write_bytes(b'58c4047f key {"results": {"error": 0.25}}\n')
    assert Store(tmp_path).read() == {"key": b'{"results": {"error": 0.25}}'}
