"""The real workflow, killed, starved of disk, and given a damaged store."""

import contextlib
import os
import signal
import subprocess
import time

import pandas as pd
import psutil
import pytest
from checkouts import assert_same, wait_for

import repsys

GRID = [round(0.6 + 0.01 * k, 2) for k in range(32)]


def configure(checkout, runs, **more):
    checkout.configure({"probe": {"kind": "simulate", "p": GRID, "q": 0.6, "runs": runs}}, **more)
    return checkout.target("probe")


def assert_table_is_right(checkout, runs):
    expected = pd.DataFrame([repsys.simulate(p, 0.6, runs=runs) for p in GRID])
    assert_same(checkout.table("probe"), expected)


@pytest.mark.parametrize(
    "how",
    [signal.SIGKILL, signal.SIGINT],
    ids=["kill", "ctrl-c"],
)
@pytest.mark.slow
def test_the_same_command_resumes_and_keeps_the_finished_cells(checkout, how):
    target = configure(checkout, 2000)
    process = checkout.start(
        "snakemake",
        target,
        "--cores=2",
        start_new_session=True,
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_for(lambda: checkout.stored() >= 3, process)
    jobs = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, how)
    assert process.wait(timeout=60) != 0
    for job in jobs:
        with contextlib.suppress(psutil.NoSuchProcess):
            while job.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.01)

    kept = checkout.stored()
    assert 3 <= kept < len(GRID)
    assert checkout.run(target) == len(GRID) - kept
    assert_table_is_right(checkout, 2000)


@pytest.mark.slow
def test_a_full_disk_loses_only_the_cell_being_written(checkout):
    limit = "__import__('resource').setrlimit(1, (15_000, 15_000))"  # RLIMIT_FSIZE
    checkout.edit("cli/job.py", "    run_job(", f"    {limit}\n    run_job(")
    target = configure(checkout, 20)
    repsys.simulate(0.8, 0.6, runs=2)  # the kernel cache could not be written either
    output = checkout.snakemake(target, succeeds=False)
    assert "repsys: error: [Errno 27] File too large" in output
    kept = checkout.stored()
    assert 0 < kept < len(GRID)
    checkout.edit("cli/job.py", limit, "pass")
    assert checkout.run(target) == len(GRID) - kept
    assert_table_is_right(checkout, 20)


@pytest.mark.slow
def test_damaged_cells_and_tables_are_noticed(checkout):
    target = configure(checkout, 20)
    checkout.run(target)
    (file,) = checkout.cell_files()
    file.write_bytes(file.read_bytes().replace(b'"error": 0.', b'"error": 9.', 1)[:-30])
    assert checkout.run(target) == 2
    assert_table_is_right(checkout, 20)
    (checkout.folder / target).write_bytes(b"PAR1")
    assert checkout.run(target) == 0
    assert_table_is_right(checkout, 20)


@pytest.mark.slow
def test_32_jobs_on_a_cold_kernel_cache(checkout, tmp_path):
    checkout.environment["NUMBA_CACHE_DIR"] = str(tmp_path / "cold")
    assert checkout.run(configure(checkout, 20, block_cells=1), cores=32) == 32
    assert_table_is_right(checkout, 20)


@pytest.mark.slow
def test_32_processes_compile_into_one_cache_at_once(checkout, tmp_path):
    checkout.environment["NUMBA_CACHE_DIR"] = str(tmp_path / "cold")
    script = "from repsys.model.randomness import *; print(spawn(np.uint64(1), 0, 9))"
    (checkout.folder / "script.py").write_text(script)
    command = ["script"]
    processes = [checkout.start(*command) for _ in range(32)]
    outputs = {process.communicate()[0] for process in processes}
    assert [process.returncode for process in processes] == [0] * 32
    assert outputs == {checkout.call(*command)}
