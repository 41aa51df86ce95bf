import json
import os
import platform
import re
import subprocess
import sys

import numba
import numpy as np
import pytest

import repsys
from repsys.inference.parallel import bp
from repsys.theory import pools

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 assembly")
V = np.ones(8)


@pytest.mark.parametrize(
    ("kernel", "arguments", "instruction"),
    [
        (bp._pass_through_bonds, (V, V, V), "divpd"),
        (bp._multiply_others, (V, np.ones(8, np.uint32), 1.0, V, np.ones((3, 1))), "mulpd"),
        (pools._pass_through_bonds, (V, V, 1.0, 1, 1, V), "divpd"),
        (pools._combine, (V, V, np.ones(2, int), 1.0, V, V), "mulpd"),
    ],
    ids=["bp-bonds", "bp-products", "pool-bonds", "pool-products"],
)
def test_hot_loops_use_packed_arithmetic(kernel, arguments, instruction):
    fresh = numba.njit(error_model="numpy")(kernel.py_func)  # cached code keeps no assembly
    signature = tuple(map(numba.typeof, arguments))
    fresh.compile(signature)
    assembly = fresh.inspect_asm(signature)
    assert re.search(rf"\bv?{instruction}\b", assembly)
    assert "tanh" not in assembly


@pytest.mark.slow
@pytest.mark.parametrize("cpu", ["x86-64", "haswell"])
def test_a_cpu_without_avx512_gives_the_same_bits(cpu):
    calls = "[simulate(.85, .6, degree=3.5), spectrum(.85, .6), cavity(.8, .6)]"
    done = subprocess.run(
        [sys.executable, "-c", f"import json; from repsys import *; print(json.dumps({calls}))"],
        env=os.environ | {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": ""},
        capture_output=True,
        check=True,
    )
    names = {name: getattr(repsys, name) for name in ("simulate", "spectrum", "cavity")}
    assert json.loads(done.stdout) == eval(calls, names)
