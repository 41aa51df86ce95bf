"""Dates, edits during a run, a second run and a report: none leaves a wrong output."""

import contextlib
import os
import signal
import time

import pytest
from checkouts import THEORY, wait_for

import repsys

RATINGS = "rater,ratee,rating\na,b,1\nb,c,1\nc,d,-1\n"


@pytest.mark.slow
def test_dates_in_the_future_decide_nothing(checkout):
    def unzip_from_the_east():
        for path in checkout.results.rglob("*"):
            os.utime(path, (time.time() + 9 * 3600,) * 2)

    checkout.configure({"probe": THEORY})
    checkout.run()
    first = checkout.picture("study_probe")
    unzip_from_the_east()
    (checkout.results / "figures" / "study_probe.png").write_bytes(b"damaged")
    assert checkout.run() == 0
    assert checkout.picture("study_probe") == first
    unzip_from_the_east()
    checkout.configure({"probe": THEORY | {"q": 0.7}})
    assert checkout.run() == 2
    assert list(checkout.table("probe").q) == [0.7, 0.7]
    assert checkout.picture("study_probe") != first


@contextlib.contextmanager
def held_at(checkout, task, *arguments):
    """A run whose jobs wait during the block, and that must then succeed."""
    checkout.hold_jobs(task)
    process = checkout.start("snakemake", *arguments, "--cores=1")
    try:
        wait_for(checkout.is_held, process)
        yield
    finally:
        checkout.release()
        output, _ = process.communicate(timeout=200)
    assert process.returncode == 0, output


@pytest.mark.slow
def test_code_and_config_edited_after_planning_reach_no_job(checkout):
    checkout.configure({"probe": THEORY})
    with held_at(checkout, "compute"):
        checkout.edit("plotting/style.py", '"font.size": 10', '"font.size": 20')
        checkout.edit("theory/density.py", "import math\n", "import no_such_module\n")
        (checkout.folder / "config.yaml").write_text("[broken")
    during = checkout.picture("study_probe")
    checkout.edit("plotting/style.py", '"font.size": 20', '"font.size": 10')
    checkout.edit("theory/density.py", "import no_such_module\n", "import math\n")
    checkout.configure({"probe": THEORY})
    assert checkout.run("--forcerun", "figure") == 0
    assert "Drawing" in checkout.output
    assert checkout.picture("study_probe") == during


@pytest.mark.slow
def test_a_dataset_edited_after_planning_and_put_back_is_inferred_again(checkout):
    ratings = checkout.folder / "ratings.csv"
    ratings.write_text(RATINGS)
    checkout.configure({}, datasets={"ours": {"path": ratings.name, "p": 0.9, "q": 0.7}})
    with held_at(checkout, "dataset", checkout.target("dataset_ours")):
        ratings.write_text(RATINGS.replace("c,d", "c,e"))
    ratings.write_text(RATINGS)
    checkout.run(checkout.target("dataset_ours"))
    assert list(checkout.table("dataset_ours").entity) == list("abcd")


@pytest.mark.slow
def test_a_second_run_stops_and_a_killed_one_needs_no_unlocking(checkout):
    checkout.configure({"probe": THEORY})
    target, other = checkout.target("probe"), ("--config", "studies={probe: {q: 0.7}}")
    checkout.results.joinpath("cells/v1").mkdir(parents=True)
    checkout.results.joinpath("cells/v1/old.1.cells").write_text("damaged")
    checkout.hold_jobs("compute")
    first = checkout.start("snakemake", target, "--cores=1", start_new_session=True)
    try:
        wait_for(checkout.is_held, first)
        assert "another repsys is at work" in checkout.snakemake(target, *other, succeeds=False)
        assert "another repsys is at work" in checkout.call("repsys", "prune", succeeds=False)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.communicate()
    checkout.release()
    assert checkout.run(target, *other) == 2


@pytest.mark.slow
def test_a_report_is_of_fresh_outputs_only(checkout):
    checkout.configure({"probe": THEORY | {"solver": "population", "steps": 20}})
    report, seed = ("--report", "report.html"), ("--config", "seed=2")
    assert "is missing" in checkout.snakemake(*report, succeeds=False)
    checkout.run(*seed)
    output = checkout.snakemake(*report, succeeds=False)
    assert "was not made from this config" in output
    assert "`repsys run`" in output
    assert not (checkout.folder / "report.html").exists()
    (checkout.results / "report.html").write_text("Snakemake's report does not need ours")
    checkout.snakemake(*report, *seed)
    assert "with seed 2" in (checkout.folder / "report.html").read_text()


@pytest.mark.slow
def test_a_folder_s_name_stays_as_typed(checkout):
    checkout.configure({"probe": THEORY})
    checkout.snakemake("2024_01/tables/probe.csv", "--config", "results=2024_01")
    assert (checkout.folder / "2024_01" / "tables" / "probe.csv").exists()


@pytest.mark.slow
def test_a_damaged_kernel_cache_is_compiled_anew(checkout, tmp_path):
    checkout.environment["NUMBA_CACHE_DIR"] = str(tmp_path / "cache")
    checkout.configure({"probe": {"kind": "simulate", "p": 0.8, "q": 0.6, "runs": 20}})
    checkout.run(checkout.target("probe"))
    for number, path in enumerate(sorted(tmp_path.glob("cache/repsys/*"))):
        content, middle = bytearray(path.read_bytes()), path.stat().st_size // 8
        if number % 2:
            content[middle] ^= 1
        else:
            content[middle : middle + 4096] = bytes(4096)
        path.write_bytes(content)
    assert number > 3
    assert checkout.run(checkout.target("probe"), "--forceall") == 1
    assert checkout.table("probe").error[0] == repsys.simulate(0.8, 0.6, runs=20)["error"]
