"""The golden cells keep their digits whichever way a CPU rounds its transcendental functions."""

import json
import math
import os
import platform
import subprocess
import sys
import zlib

import numpy as np
import pytest
from released import golden

GOLDEN = json.loads(golden.FILE.read_text())
FUNCTIONS = {
    np: ["exp", "log", "log1p", "tanh", "sinh", "cosh", "logaddexp"],
    math: ["exp", "log"],
}
pytestmark = pytest.mark.slow


def nudged(function, salt):
    """The function, with each inexact value moved up or down by one unit in the last place."""

    def wrapper(*arguments, **keywords):
        value = function(*arguments, **keywords)
        if np.iscomplexobj(value):
            return value * (1 + 2.0**-52)
        bits = np.asarray(value, np.float64).view(np.uint64)
        is_up = ((bits >> np.uint64(7)) + (bits >> np.uint64(salt))) & np.uint64(1)
        moved = np.nextafter(value, np.where(is_up, np.inf, -np.inf))
        moved = np.where(np.isin(np.abs(value), [0, 1, np.inf]), value, moved)
        return moved if isinstance(value, np.ndarray) else type(value)(moved)

    return wrapper


@pytest.mark.parametrize("cell", golden.CELLS, ids=[golden.label(*cell) for cell in golden.CELLS])
def test_a_cell_keeps_its_digits_when_functions_round_the_other_way(monkeypatch, cell):
    golden.measure(*cell)  # numba must compile the kernels with the real functions.
    for module, names in FUNCTIONS.items():
        for name in names:
            salt = zlib.crc32(name.encode()) % 7
            monkeypatch.setattr(module, name, nudged(getattr(module, name), salt))
    now = golden.measure(*cell)
    monkeypatch.undo()
    assert golden.same_digits(now, GOLDEN[golden.label(*cell)])


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names x86 instruction sets")
def test_the_cells_keep_their_digits_with_numpy_s_oldest_instructions():
    """test_vectorised.py varies numba's instruction set, and this test varies NumPy's."""
    optional = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    script = "from released.golden import *; print(json.dumps([measure(*c) for c in CELLS]))"
    environment = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(optional)}
    output = subprocess.check_output(
        [sys.executable, "-c", script], env=environment, cwd=golden.FILE.parents[1]
    )
    for cell, now in zip(golden.CELLS, json.loads(output), strict=True):
        assert golden.same_digits(now, GOLDEN[golden.label(*cell)]), cell
