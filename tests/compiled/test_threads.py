import os

import numpy as np
import pytest

import repsys
from repsys.compiled import threads
from repsys.compiled.threads import side_by_side


def test_roles_gives_the_same_bits_on_any_number_of_threads(monkeypatch):
    ratings, _ = repsys.generate(n=200, degree=6)
    odds = []
    for count in "13":
        monkeypatch.setenv("OMP_NUM_THREADS", count)
        odds.append(repsys.infer(ratings, model="roles").table.log_odds)
    assert np.array_equal(*odds)


def test_an_interrupt_ends_the_tasks_at_their_next_step():
    def endless(k, step):
        if k == 0:
            raise KeyboardInterrupt
        while True:
            step()

    with pytest.raises(KeyboardInterrupt):
        side_by_side(endless, 8, 1)


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 64),
        ({"cpu.max": "max 100000\n"}, 64),
        ({"cpu.max": "250000 100000\n"}, 3),
        ({"cpu.max": "10000 100000\n"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 64),
        ({"cpu/cpu.cfs_quota_us": "400000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 4),
    ],
)
def test_all_cores_stay_within_a_container_s_quota(monkeypatch, tmp_path, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(threads, "_CGROUP", tmp_path)
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert threads.all_cores() == cores
