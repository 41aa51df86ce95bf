"""What counts as a change of a user's function."""

import pickle
import subprocess
import sys

import pytest

from repsys.cells.user_functions import from_file
from repsys.provenance.function_digest import is_installed

CODE = '''
"""A module."""
import dataclasses, enum, functools, logging, math, pathlib, re
import numba
import numpy as np
import pandas as pd
import helpers
from scipy.special import expit

SCALE, UNUSED = 2.0, 3.0
WEIGHTS = np.array([1.0, 2.0])
TABLE = pd.DataFrame({"a": [1, 7]})
NAMES = {"x", "y"}
PATTERN, PLACE, LOG = re.compile("a+"), pathlib.Path("here"), logging.getLogger("mine")

class Colour(enum.Enum):
    RED = 11

@dataclasses.dataclass
class Settings:
    """A class."""
    gain: float = 12.0

    @property
    def twice(self):
        return 13 * self.gain

SETTINGS = Settings()

@functools.lru_cache
def cached(k):
    return k + 14

@numba.njit
def compiled(x):
    return x + 15

def maker(offset):
    return lambda x: x + offset

shifted = maker(16)

def other(network):
    return 17

def f(network, k=18):
    """A function."""
    import late  # a comment
    LOG.debug("%s", (PATTERN, PLACE, Colour.RED, [name in NAMES for name in "xz"]))
    x = SCALE * WEIGHTS.sum() + TABLE.a.sum() + SETTINGS.twice + cached(k) + shifted(math.pi)
    return np.tanh(x) + expit(x) + compiled(x) + helpers.g(x) + late.h(x)
'''
FILES = {
    "mine.py": CODE,
    "helpers.py": "from deep import d\ndef g(x):\n    return d(x) + 19\n",
    "deep.py": "def d(x):\n    return 20\n",
    "late.py": "def h(x):\n    return 21\n",
}


@pytest.fixture
def load(tmp_path):
    def load(old="", new=""):
        assert any(old in text for text in FILES.values())
        for name, text in FILES.items():
            (tmp_path / name).write_text(text.replace(old, new))
        return from_file(f"{tmp_path}/mine.py:f", "method")

    return load


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("a comment", "another"),
        ('    """A function."""\n', ""),
        ("A class.", "Reworded."),
        ("def f(", "\n\n# moved down\ndef f("),
        ("x = SCALE * WEIGHTS.sum() +", "x = (SCALE\n  * WEIGHTS.sum()) +"),
        ("2.0, 3.0", "2.0, 4.0"),
        ("return 17", "return 71"),
    ],
)
def test_what_the_function_does_not_depend_on_changes_nothing(load, old, new):
    assert load(old, new).fingerprint == load().fingerprint


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *((str(number), "99") for number in (11, 12, 13, 14, 15, 16, 18, 19, 20, 21)),
        ("= 2.0,", "= 2,"),
        ("[1.0, 2.0]", "[1.0, 2.5]"),
        ("[1, 7]", "[1, 8]"),
        ('"y"}', '"z"}'),
        ("a+", "a*"),
        ("np.tanh", "np.sinh"),
        ("import expit", "import logit as expit"),
        ("SETTINGS = Settings()", "SETTINGS = Settings(1.0)"),
    ],
)
def test_all_that_it_reaches_is_watched(load, old, new):
    one, other = load(old, new), load()
    assert one.hasher.blind_spot is None
    assert one.fingerprint != other.fingerprint


@pytest.mark.parametrize(
    "line", ["eval('1')", "__import__('late')", "import importlib; importlib.import_module('late')"]
)
def test_code_that_may_run_other_code_is_always_new(load, line):
    assert (
        load("import late ", f"{line} ").fingerprint != load("import late ", f"{line} ").fingerprint
    )


def test_a_package_counts_as_installed_in_a_folder_of_any_name(tmp_path, monkeypatch):
    (tmp_path / "theirs-1.0.dist-info").mkdir()
    record = "theirs/core/__init__.py,sha256=x,1\nsingle.py,sha256=y,2\n"
    (tmp_path / "theirs-1.0.dist-info/RECORD").write_text(record)
    monkeypatch.syspath_prepend(tmp_path)
    files = ["theirs/core/__init__.py", "theirs", "single.py", "mine.py", "mine/single.py"]
    assert [is_installed(str(tmp_path / file)) for file in files] == [True] * 3 + [False] * 2


def test_another_process_agrees_and_can_run_it_without_the_files(load, tmp_path):
    function = load()
    script = "import sys; from repsys.cells.user_functions import from_file; "
    script += "print(from_file(sys.argv[1], 'method').fingerprint)"
    found = subprocess.check_output([sys.executable, "-c", script, function], text=True)
    assert found.strip() == function.fingerprint

    expected, sent = function.bound({"k": 1}).call(None), pickle.dumps(function)
    for name in FILES:
        (tmp_path / name).unlink()
    assert pickle.loads(sent).bound({"k": 1}).call(None) == expected
