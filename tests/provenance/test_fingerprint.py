import ast

import pytest
from released.golden import CELLS

from repsys.api.cells import cell_from
from repsys.cells import KINDS
from repsys.provenance.fingerprint import _outline, dependencies, digest

CODE = '''
"""A module."""
from repsys.model import attack

def f(x, y=1.0):
    """Adds."""
    return f"{x:>{y}}", x + y  # a sum
'''


def hashed(code):
    return digest(_outline(ast.parse(code), []))


@pytest.mark.parametrize(
    ("old", "new"),
    [("Adds.", "import repsys.cli"), ("# a sum", ""), ("x + y", "(x+\n  y)"), ("1.0", "1.00")],
)
def test_words_and_layout_change_no_fingerprint(old, new):
    assert hashed(CODE.replace(old, new)) == hashed(CODE)


@pytest.mark.parametrize(("old", "new"), [("x + y", "y + x"), ("1.0", "1"), (":>", ":<")])
def test_code_does(old, new):
    assert hashed(CODE.replace(old, new)) != hashed(CODE)


def test_main_pieces_depend_on_their_own_science_alone():
    def modules(kind, **parameters):
        roots = KINDS[kind](p=0.8, q=0.6, **parameters).code().values()
        return set().union(*map(dependencies, roots))

    simulation = modules("simulate")
    assert {"repsys.inference.padded.bp", "repsys.compiled.jit"} <= simulation
    assert not {name.split(".")[1] for name in simulation - {"repsys"}} & {
        *("theory", "paper", "plotting", "pipeline", "cells", "ratings")
    }
    assert "repsys.theory.population" not in modules("cavity", solver="density")


def test_no_piece_depends_on_a_registry_so_a_new_piece_recomputes_nothing():
    registries = {f"repsys.{name}" for name in ("cells", "inference.methods")}
    registries |= {f"repsys.model.{name}" for name in ("topologies", "adversaries")}
    for kind, parameters in CELLS:
        for root in cell_from(kind, parameters).code().values():
            assert not dependencies(root) & registries, root
