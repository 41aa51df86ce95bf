"""What every kind of cell promises the pipeline."""

import json
import subprocess
import sys

import numba
import pytest

from repsys.cells import KINDS
from repsys.compiled import jit
from repsys.inference.methods import METHODS
from repsys.model.adversaries import ADVERSARIES
from repsys.model.topologies import TOPOLOGIES
from repsys.pipeline.store.keys import first_release_key, name_of
from repsys.provenance.fingerprint import dependencies, digest

# The digests of the identities that release 1.0.0 gave, on which stored cells' keys rest.
RELEASED = [
    ("simulate", {"runs": 400}, "07c941f356edefd490774e3d"),
    (
        "simulate",
        {"degree": 4.7, "attack": 0.3, "p_hat": 0.95, "runs": 50, "seed": 3},
        "67ae4821856857f4235d387c",
    ),
    (
        "simulate",
        {"topology": "lattice", "attack_model": "edges", "max_sweeps": 20, "runs": 50},
        "c772714b28035d99b46e3c09",
    ),
    ("spectrum", {"attack": 0.1}, "e4eb00ef2c3a4280d75a5416"),
    ("cavity", {"steps": 20}, "f6625c740a4187c08067462f"),
    ("cavity", {"solver": "density", "seed": 4}, "732fa1417db2f6d967817c99"),
    ("boundary", {"along": "attack", "attack_model": "nodes"}, "3a60f07d3e8c7bc7dddaf167"),
    ("learn", {"n": 300}, "2c8c51a88ef2c7d14ff79bc5"),
]
CELLS = [
    *(("simulate", {"method": name, "n": 50, "runs": 3}) for name in METHODS),
    *(("simulate", {"topology": name, "n": 400, "degree": 4, "runs": 3}) for name in TOPOLOGIES),
    ("simulate", {"method": "aware", "attack": 0.2, "unreliable": "hubs", "runs": 3}),
    ("simulate", {"adversary": "collusion", "bits": 2, "loss": 0.1, "runs": 3}),
    ("simulate", {"adversary": "custom", "praise_good": 0, "praise_bad": 1, "runs": 3}),
    ("spectrum", {"runs": 20}),
    ("cavity", {"steps": 50, "population": 1000}),
    ("cavity", {"solver": "density", "bins": 32}),
    ("boundary", {"along": "p_hat", "bins": 16}),
    ("learn", {"n": 200, "runs": 2}),
]


def cell_of(kind, parameters):
    return KINDS[kind](p=0.85, q=0.6, **parameters)


@pytest.mark.parametrize(("kind", "parameters", "expected"), RELEASED, ids=str)
def test_identities_are_those_of_the_first_release(kind, parameters, expected):
    assert digest(cell_of(kind, parameters).identity()) == expected


def test_simulate_keeps_the_digits_of_the_first_release():
    rows = [cell_of(kind, parameters).compute() for kind, parameters, _ in RELEASED[:3]]
    names = ["error", "iterations", "majority_error", "majority_formula"]
    assert [[row[name] for name in names] for row in rows] == [
        pytest.approx(values, rel=1e-14)
        for values in [
            [0.282125, 95.1725, 0.392725, 0.395686],
            [0.3534, 89.08, 0.4099, 0.4115929976135732],
            [0.2212, 20.0, 0.4039, 0.395686],
        ]
    ]


@pytest.mark.parametrize(("kind", "parameters"), CELLS, ids=str)
def test_a_cell_is_rebuilt_from_its_columns(kind, parameters):
    cell = cell_of(kind, parameters)
    twin = KINDS[kind](**json.loads(json.dumps(cell.parameters())))
    assert twin == cell
    assert json.dumps(twin.identity()) == json.dumps(cell.identity())


@pytest.mark.parametrize(("kind", "parameters"), CELLS, ids=str)
@pytest.mark.slow
def test_the_miniature_compiles_all_that_the_cell_calls(monkeypatch, kind, parameters):
    calls, call = set(), jit._Kernel.__call__

    def note(kernel, *arguments):
        calls.add((kernel.py_func, tuple(map(numba.typeof, arguments))))
        return call(kernel, *arguments)

    monkeypatch.setattr(jit._Kernel, "__call__", note)
    cell = cell_of(kind, parameters)
    results = cell.miniature().compute()
    compiled = calls.copy()
    assert list(cell.compute()) == list(results)
    assert calls == compiled
    assert cell.miniature().code() == cell.code()


@pytest.mark.parametrize(("kind", "parameters"), CELLS, ids=str)
def test_a_cell_s_code_reaches_no_registry_and_no_other_piece(kind, parameters):
    pieces = {piece.module for piece in [*TOPOLOGIES.values(), *METHODS.values()]}
    pieces |= {praise.__module__ for praise in ADVERSARIES.values()}
    registries = {piece.rpartition(".")[0] for piece in pieces}
    for root in cell_of(kind, parameters).code().values():
        reached = dependencies(root)
        assert root in reached
        assert not (reached - {root}) & (pieces | registries)
        assert not any(name.startswith("repsys.cells") for name in reached)


def test_planning_loads_nothing_heavy():
    script = f"""
import sys
from repsys.cells import KINDS
for kind, parameters in {CELLS}:
    cell = KINDS[kind](p=0.85, q=0.6, **parameters)
    cell.identity(), cell.code(), cell.seconds(), cell.megabytes(), cell.miniature()
print(*sys.modules)
"""
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert not {b"numba", b"scipy", b"pandas"} & set(loaded.split())


@pytest.mark.parametrize("kind", KINDS.values())
def test_every_parameter_is_always_in_the_key_or_has_a_value_that_is_left_out(kind):
    assert {*kind.always_in_key, *kind.omitted_from_key} == kind.model_fields.keys() - {"solver"}, (
        "Enter the new parameter in `omitted_from_key`, with the value that gives the old results."
    )


def test_a_changed_default_of_a_later_parameter_asks_for_another_cell():
    class Edited(KINDS["simulate"]):
        damping: float = 0.5

    edited, usual = Edited(p=0.8, q=0.6), KINDS["simulate"](p=0.8, q=0.6)
    for key in (name_of, first_release_key):
        assert key(edited) == key(usual.replace(damping=0.5)) != key(usual)
