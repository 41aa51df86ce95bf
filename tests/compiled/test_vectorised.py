import json
import os
import platform
import re
import subprocess
import sys

import numba
import numpy as np
import pytest
from planting import planted

import repsys
from repsys.inference.padded import bp
from repsys.model.records import Assumed
from repsys.theory import pools
from repsys.theory.equation import cavity_equation
from repsys.theory.population import Population

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 assembly")
V = np.ones(8)


def assembly(kernel, *arguments):
    fresh = numba.njit(error_model="numpy")(kernel.py_func)  # cached code keeps no assembly
    signature = tuple(map(numba.typeof, arguments))
    fresh.compile(signature)
    return fresh.inspect_asm(signature)


@pytest.mark.parametrize(
    ("kernel", "arguments", "instruction"),
    [
        (bp._pass_through_bonds, (V, V, V), "divpd"),
        (bp._multiply_others, (V, np.ones(8, np.uint32), 1, 4, 1.0, V, np.ones((8, 8))), "mulpd"),
    ],
    ids=["bonds", "products"],
)
def test_the_loops_of_bp_are_vectorised(kernel, arguments, instruction):
    assert re.search(rf"\bv?{instruction}\b", assembly(kernel, *arguments))


@pytest.mark.slow
def test_lanes_are_packed_and_neither_fused_nor_approximate():
    equation = cavity_equation(planted(0.8, 0.6, 0), Assumed(0.8, 0.6))
    members = Population(equation, "random", 100, np.uint64(0), np.float32)
    nodes = members.senders, members.nodes
    seeds, readings = np.zeros(1, np.uint64), np.zeros(1, pools.READING)
    code = assembly(pools.advance, members.pool, *nodes, seeds, 1, True, readings)
    assert re.search(r"\bv?divps\b", code)
    assert not re.search(r"\bv?(fn?m(add|sub)|rcp|rsqrt|p?gather)", code)


@pytest.mark.slow
@pytest.mark.parametrize("cpu", ["x86-64", "haswell"])
def test_older_cpus_give_the_same_bits(cpu):
    calls = """[
        simulate(.85, .6, degree=3.5, runs=100),
        simulate(.85, .65, n=36, bits=3, damping=.3, runs=20),
        spectrum(.85, .6, runs=100),
        spectrum(.9, .6, p_hat=1, degree=4, runs=20),
        cavity(.7, .6, p_hat=.99, steps=300),
        cavity(.9, .5, degree=3.5, attack=.2, attack_model="nodes", steps=300),
    ]"""
    done = subprocess.run(
        [sys.executable, "-c", f"import json; from repsys import *; print(json.dumps({calls}))"],
        env=os.environ | {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": ""},
        capture_output=True,
        check=True,
    )
    names = {name: getattr(repsys, name) for name in ("simulate", "spectrum", "cavity")}
    assert json.loads(done.stdout) == eval(calls, names)
