"""`repsys run` on the real workflow: what it shows, how it stops, and how it fails."""

import os
import re
import shlex
import signal
import subprocess
import sys

import psutil
import pytest
from checkouts import THEORY, assert_end_soon, wait_for

pytestmark = pytest.mark.slow


def test_the_bar_says_what_is_happening_and_the_end_where_the_results_are(checkout, tmp_path):
    def release_once_shown(process, seen):
        if b"compiling kernels" in seen:
            checkout.release()

    checkout.environment["NUMBA_CACHE_DIR"] = str(tmp_path / "cold")
    checkout.configure({"probe": THEORY})
    checkout.hold_jobs("no task")
    checkout.edit(  # the cell compiles one small kernel, and then waits
        "pipeline/running/computing.py",
        "results = cell.compute()",
        "from repsys.model.randomness import np, random_word; random_word(np.uint64(0), 0)\n"
        f"                while not Path({str(checkout.gate)!r}).exists(): time.sleep(0.02)\n"
        "                results = cell.compute()",
    )
    code, screen = checkout.on_a_terminal("run", meanwhile=release_once_shown)
    assert (code, screen.count("\n")) == (0, 3), screen
    assert "making tables and figures" in screen
    assert " 0%" not in screen
    assert "Figures:   my results/figures" in screen
    assert "study_probe.pdf" in (checkout.results / "report.html").read_text()


def test_a_pipe_gets_a_line_for_each_job_and_what_a_rule_prints(checkout):
    checkout.configure({"probe": THEORY})
    checkout.add_rules("rule mine:\n    shell: \"echo '  3 counted'\"\n")
    checkout.results.mkdir()
    (checkout.results / "claims.md").write_text("of an earlier config")
    output = checkout.call("repsys", "run", "all", "mine")
    assert "Scorecard" not in output
    assert len(re.findall(r"^\[\d/7 done\] ", output, re.MULTILINE)) == 7, output
    assert "] Drawing study_probe\n" in output
    assert "\n  3 counted\n" in output
    assert "probe.parquet" not in output
    assert output.count("\n") < 30, output
    [log] = checkout.results.glob("logs/run/*.log")
    assert "probe.parquet" in log.read_text()


def test_a_failure_shows_its_cause_and_its_log(checkout):
    (checkout.folder / "bad.csv").write_text("rater,ratee,rating\na,b,1\nb,c\n")
    checkout.configure({}, datasets={"bad": "bad.csv"})
    code, screen = checkout.on_a_terminal("run")
    cause, log = screen.rstrip().rpartition("repsys: error: ")[2].splitlines()
    assert (code, screen.count("\n")) == (1, 2), screen
    assert cause.startswith("bad.csv: line 3")
    assert log == "The log is my results/logs/dataset/bad.log"


@pytest.mark.slow
def test_the_traceback_of_a_user_s_function_is_shown(checkout):
    (checkout.folder / "mine.py").write_text("def votes(network):\n    return network.ratees\n")
    study = {"kind": "simulate", "p": 0.9, "q": 0.7, "runs": 2, "method": "mine.py:votes"}
    checkout.configure({"probe": study})
    code, screen = checkout.on_a_terminal("run")
    assert code == 1
    assert re.search(r'mine.py", line 2, in votes.*AttributeError.*The log is', screen, re.DOTALL)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('log: "a.log"\n    run:\n        raise ValueError("my slip")', "ValueError: my slip ("),
        ('log: "a.log"\n    script: "fails.py"', "KeyError: 'my slip'"),
        ('log: "a.log"\n    shell: "echo my slip > {log}; false"', "my slip"),
        ('shell: "exit 3"', "its command ended with status 3"),
        ('shell: "true"', "its job ended without making a.txt"),
        ('shell: "kill -9 $$"', "its job was killed"),
    ],
    ids=["run", "script", "log", "status", "no output", "killed"],
)
def test_the_failure_of_a_user_s_rule_is_named(checkout, body, cause):
    checkout.configure({})
    checkout.add_rules(f'rule mine:\n    output: "a.txt"\n    {body}\n')
    (checkout.folder / "fails.py").write_text("raise KeyError('my slip')")
    output = checkout.call("repsys", "run", "a.txt", "-w0", succeeds=False, crashes=True)
    assert f"repsys: error: rule mine: {cause}" in output


def test_a_full_disk_is_named(checkout):
    """The results, with all logs, are on a small disk of their own that the first job fills."""
    if subprocess.run("unshare --map-root-user --mount true", shell=True).returncode:
        pytest.skip("mounting a small disk needs Linux's user namespaces")
    checkout.configure({"probe": THEORY}, results="results")
    (checkout.folder / "results").mkdir()
    fill = "__import__('os').system('cat /dev/zero > results/filler 2> /dev/null')"
    checkout.edit("cli/job.py", "    run_job(", f"    {fill}\n    run_job(")
    command = (
        f"mount -t tmpfs -o size=8m none results && {shlex.quote(sys.executable)} -m repsys run"
    )
    done = subprocess.run(
        ["unshare", "--map-root-user", "--mount", "sh", "-c", command],
        cwd=checkout.folder,
        env=checkout.environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "repsys: error: No space left on device. Free some space" in done.stderr


def test_ctrl_c_stops_run(checkout):
    checkout.configure({"probe": THEORY})
    checkout.hold_jobs("compute")
    process = checkout.start("repsys", "run", start_new_session=True)
    wait_for(checkout.is_held, process)
    os.killpg(process.pid, signal.SIGINT)
    output, _ = process.communicate(timeout=60)
    assert (process.returncode, "the same command goes on" in output) == (130, True)


def test_sigterm_stops_the_jobs_of_a_run_in_the_background_and_keeps_their_cells(checkout):
    """A shell script's background job ignores SIGINT. One job here also ignores SIGTERM."""
    checkout.configure({"probe": THEORY})
    checkout.add_rules("rule deaf:\n    shell: \"trap '' TERM; touch started; sleep 600\"\n")
    stall = "            time.sleep(600); print("
    checkout.edit("pipeline/running/computing.py", "            print(", stall)
    process = checkout.start(
        "repsys",
        *("run", "deaf", checkout.target("probe"), "--cores=2"),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN),
    )
    wait_for(lambda: checkout.stored() and (checkout.folder / "started").exists(), process)
    jobs = psutil.Process(process.pid).children(recursive=True)
    process.terminate()
    output, _ = process.communicate(timeout=60)
    assert (process.returncode, "the same command goes on" in output) == (130, True)
    assert_end_soon(jobs)
    checkout.edit("pipeline/running/computing.py", stall, "            print(")
    assert checkout.run(checkout.target("probe")) == 1
