"""The real workflow in a container without a home, and on an emulated Windows."""

import os

import pytest
from checkouts import THEORY

pytestmark = pytest.mark.slow

NO_SUCH_USER = """
import pwd
def getpwuid(uid):
    raise KeyError(uid)
pwd.getpwuid = getpwuid
"""
# The libraries for locks and processes have code of their own for Windows, which cannot run here.
# So they are imported first.
WINDOWS = """
import os, platform, signal, sys, subprocess, portalocker, psutil
for name in ("fcntl", "grp", "pty", "pwd", "resource", "termios"):
    sys.modules[name] = None
for name in ("fork", "getuid", "killpg", "sched_getaffinity", "setsid"):
    delattr(os, name)
del signal.SIGKILL, signal.SIGHUP
platform.system = lambda: "Windows"
"""


@pytest.mark.parametrize("home", ["unwritable", "none"])
def test_a_user_without_a_usable_home_gets_another_cache(checkout, tmp_path, home):
    for name in ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "LOGNAME", "USER", "USERNAME"):
        checkout.environment.pop(name, None)
    checkout.environment["TMPDIR"] = str(tmp_path)
    if home == "none":
        checkout.at_python_start(NO_SUCH_USER)
    else:
        checkout.environment["HOME"] = os.devnull  # not even root can make a folder in there
    checkout.configure({"probe": THEORY})
    checkout.call("repsys", "run")
    assert checkout.picture("study_probe")
    script = "from repsys.model.randomness import *; random_word(np.uint64(0), 0)"
    (checkout.folder / "script.py").write_text(script)
    checkout.call("script")
    assert list(tmp_path.glob("repsys-cache-*/repsys/*random_word*"))
    assert not (checkout.folder / "~").exists()


def test_cores_all_stays_within_a_cpu_quota(checkout):
    (checkout.folder / "cpu.max").write_text("100000 100000\n")
    checkout.edit("compiled/threads.py", '"/sys/fs/cgroup"', repr(str(checkout.folder)))
    checkout.configure({"probe": THEORY})
    checkout.add_rules('rule cores:\n    threads: 64\n    shell: "echo {threads} threads"\n')
    assert "\n1 threads" in checkout.snakemake("cores", cores="all")
    assert "\n3 threads" in checkout.snakemake("cores", cores=3)


def test_on_windows_all_works_but_run_which_points_to_wsl(checkout):
    checkout.at_python_start(WINDOWS)
    checkout.environment["PYTHONIOENCODING"] = "cp1252"  # that of redirected output
    checkout.configure({"probe": THEORY})
    (checkout.folder / "script.py").write_text(
        "import repsys\n"
        f"table = repsys.sweep(results={checkout.results.name!r}, **{THEORY})\n"
        "repsys.plot(table).savefig('plot.png')\n"
    )
    checkout.call("script")
    assert (checkout.folder / "plot.png").exists()
    assert checkout.call("repsys", "status").splitlines()[1].split()[:3] == ["probe", "2", "0"]
    assert "Nothing to prune" in checkout.call("repsys", "prune")
    assert not checkout.call("repsys", "cavity", "--help").isascii()
    assert "use WSL" in checkout.call("repsys", "run", succeeds=False)


def test_a_backslash_in_a_path_hides_no_change(checkout):
    checkout.results = checkout.folder / "back\\slash"
    for q in (0.6, 0.7):
        checkout.configure({"probe": THEORY | {"q": q}})
        assert checkout.run(checkout.target("probe")) == 2
        assert list(checkout.table("probe").q) == [q, q]
