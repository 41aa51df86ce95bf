"""Which jobs count as ended, against a made-up squeue. tests/cluster/ has the real one."""

import pytest

from repsys.pipeline.running.slurm import ended_jobs

SQUEUE = """#!/bin/sh
[ -n "$SQUEUE_PARTITION$SQUEUE_ACCOUNT$SQUEUE_NAMES" ] && exit
printf '1 RUNNING\\n2 EXPEDITING\\n3 TIMEOUT\\n4 COMPLETED\\n'
case "$*" in *--all*) echo 5 RUNNING ;; esac
"""


@pytest.fixture
def squeue(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))  # so that no real one is found
    (tmp_path / "squeue").touch(0o755)
    return tmp_path / "squeue"


@pytest.mark.parametrize("setting", ["SQUEUE_PARTITION", "SQUEUE_ACCOUNT", "SQUEUE_NAMES"])
def test_only_a_job_that_squeue_would_list_is_taken_for_forgotten(squeue, monkeypatch, setting):
    squeue.write_text(SQUEUE)
    monkeypatch.setenv(setting, "other")
    jobs = {job: {} for job in "123456"}
    jobs |= {name: {name: "far"} for name in ("cluster", "clusters", "slurm_cluster")}
    assert ended_jobs(jobs) == {"3": "TIMEOUT", "4": "COMPLETED", "6": "COMPLETED"}


def test_no_job_has_ended_while_squeue_fails(squeue):
    squeue.write_text("#!/bin/sh\nexit 1\n")
    assert ended_jobs({"1": {}}) == {}
