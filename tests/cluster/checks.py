"""Both profiles on a real Slurm. Not named test_*: run.sh sets the stage for it."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from checkouts import ROOT, THEORY, assert_same, wait_for

pytestmark = pytest.mark.parametrize("profile", ["slurm", "generic"])

OWN_METHOD = {"method": ["bp", "mine.py:votes"], "rounds": 3}
STUDIES = {
    "bp": {"kind": "simulate", "p": [0.7, 0.8, 0.9], "q": 0.6, "runs": 100} | OWN_METHOD,
    "theory": THEORY,
}
DATASETS = {"village": "workflow/presets/village.csv"}
TABLES = [*STUDIES, "dataset_village"]


def haste(profile):
    flags = ["--seconds-between-status-checks=1", "--latency-wait=2"]
    return flags + ["--slurm-init-seconds-before-status-checks=1"] * (profile == "slurm")


def queue(checkout, states="all"):
    """The ids of this checkout's jobs that Slurm remembers."""
    time.sleep(0.2)
    command = ["squeue", "--all", "--noheader", f"--states={states}", "--format=%i %Z"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return [line.split()[0] for line in lines if str(checkout.folder) in line]


def ended(checkout, state):
    lines = Path("/run/slurm-test/completed").read_text().splitlines()
    return sum(f"JobState={state} " in line and str(checkout.folder) in line for line in lines)


def test_a_cluster_run_equals_a_local_one(checkout, profile):
    shutil.copy(ROOT / "examples" / "weighted_votes.py", checkout.folder / "mine.py")
    checkout.configure(STUDIES, datasets=DATASETS)
    checkout.run(*map(checkout.target, TABLES))
    local = {name: checkout.table(name) for name in TABLES}

    checkout.results = checkout.folder / "from slurm"
    checkout.configure(STUDIES | {"bp": STUDIES["bp"] | {"p": 0.6}}, datasets=DATASETS)
    (checkout.folder / "blocks.yaml").write_text("block_cells: 2")
    config = ["--configfile", "blocks.yaml", "--config", "studies={bp: {p: [0.7, 0.8, 0.9]}}"]
    checkout.call("repsys", "run", "--profile", profile, *config, *haste(profile))
    for name in TABLES:
        assert_same(checkout.table(name), local[name])
    assert (checkout.results / "report.html").exists()
    assert ended(checkout, "COMPLETED") == 6  # a compilation, four blocks and the dataset
    again = checkout.call("snakemake", "--profile", f"profiles/{profile}", *config)
    assert "Nothing to be done" in again


@contextmanager
def holding(checkout, profile, *command):
    """A run whose two jobs are running on the node, and wait there."""
    checkout.configure({"theory": THEORY})
    (checkout.folder / "blocks.yaml").write_text("block_cells: 1")
    checkout.hold_jobs("compute")
    flags = ["--profile", f"profiles/{profile}", "--configfile", "blocks.yaml", *haste(profile)]
    process = checkout.start(*command, *flags, start_new_session=True)
    try:
        wait_for(lambda: len(queue(checkout, "RUNNING")) == 2 and checkout.is_held(), process)
        yield process
    finally:
        checkout.release()
        process.kill()


@pytest.fixture
def held(checkout, profile):
    with holding(checkout, profile, "snakemake", checkout.target("theory")) as process:
        yield process


def assert_finishes(checkout, process):
    output, _ = process.communicate(timeout=200)
    assert process.returncode == 0, output
    assert list(checkout.table("theory").q) == [0.6, 0.6]
    return output


def test_a_cancelled_job_is_retried_as_planned_though_the_config_has_changed(checkout, held):
    wait_for(lambda: len(list(checkout.results.glob("logs/compute/*.log"))) == 2, held)
    checkout.configure({"other": THEORY | {"q": 0.7}}, results="elsewhere")
    (checkout.folder / "blocks.yaml").write_text("[broken")
    subprocess.run(["scancel", queue(checkout, "RUNNING")[0]], check=True)
    wait_for(lambda: ended(checkout, "CANCELLED"), held)
    checkout.release()
    assert_finishes(checkout, held)


def test_jobs_that_leave_the_queue_before_they_are_polled(checkout, held):
    """One has been cancelled and one has ended well, and Slurm has forgotten both."""
    os.kill(held.pid, signal.SIGSTOP)
    subprocess.run(["scancel", queue(checkout, "RUNNING")[0]], check=True)
    wait_for(lambda: ended(checkout, "CANCELLED"))
    checkout.release()
    wait_for(lambda: not queue(checkout))
    os.kill(held.pid, signal.SIGCONT)
    assert_finishes(checkout, held)
    assert ended(checkout, "COMPLETED") == 3  # the compilation, and each block once


def test_jobs_that_squeue_hides_are_not_taken_for_finished(checkout, profile, tmp_path):
    """They run in a hidden partition, and the user's settings hide them a second time.

    Slurm hides nothing from root, so the run gets an squeue that asks as another user.
    """
    squeue, calls = tmp_path / "squeue", tmp_path / "calls"
    squeue.write_text(
        f"""#!/bin/bash
echo "$*" >> {calls}
set -- "${{@/#--me/--user=root}}"
exec setpriv --reuid=65534 --regid=65534 --clear-groups {shutil.which("squeue")} "$@"
"""
    )
    squeue.chmod(0o755)
    checkout.environment |= {
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
        "SBATCH_PARTITION": "hidden",
        "SQUEUE_NAMES": "other",
    }
    partition = "--default-resources=slurm_partition=hidden"
    with holding(checkout, profile, "snakemake", checkout.target("theory"), partition) as process:
        jobs = queue(checkout, "RUNNING")
        listed = subprocess.check_output([squeue, "--noheader", "--format=%i"], text=True)
        assert not set(jobs) & set(listed.split())
        names = ["squeue", f"--jobs={','.join(jobs)}", "--format=%j %k"]
        assert "density-1" in subprocess.check_output(names, text=True)
        calls.write_text("")
        wait_for(lambda: calls.read_text().count("--all") >= 3, process)
        checkout.release()
        assert "MissingOutput" not in assert_finishes(checkout, process)
    assert ended(checkout, "COMPLETED") == 3


def test_a_stop_cancels_the_jobs_even_while_they_are_polled(checkout, profile, tmp_path):
    """One profile gets SIGTERM, and the other Ctrl-C, which reaches the whole process group."""
    squeue, slow, asked = tmp_path / "squeue", tmp_path / "slow", tmp_path / "asked"
    squeue.write_text(
        f"""#!/bin/bash
if rm {slow} 2> /dev/null; then touch {asked}; sleep 20; fi
exec {shutil.which("squeue")} "$@"
"""
    )
    squeue.chmod(0o755)
    checkout.environment["PATH"] = f"{tmp_path}:{os.environ['PATH']}"
    with holding(checkout, profile, "repsys", "run", checkout.target("theory")) as process:
        slow.touch()
        wait_for(asked.exists, process)
        if profile == "generic":
            process.terminate()
        else:
            os.killpg(process.pid, signal.SIGINT)
        output, _ = process.communicate(timeout=100)
        assert process.returncode == 130, output
        wait_for(lambda: ended(checkout, "CANCELLED") == 2, seconds=60)
