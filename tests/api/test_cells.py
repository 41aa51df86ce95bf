import inspect

import pytest

import repsys
from repsys.cells import KINDS


@pytest.mark.parametrize("kind", KINDS)
def test_a_function_shows_its_cell_s_keywords_and_defaults(kind):
    function, fields = getattr(repsys, kind), KINDS[kind].model_fields
    expected = {
        name: inspect.Parameter.empty if field.is_required() else field.default
        for name, field in fields.items()
    }
    shown = {name: it.default for name, it in inspect.signature(function).parameters.items()}
    assert shown == expected | {"p_hat": None, "q_hat": None}
    assert all(f"{name}: {field.description}" in function.__doc__ for name, field in fields.items())


def test_none_means_the_default():
    given = repsys.simulate(0.8, 0.6, runs=2, topology="lattice", degree=None, method=None)
    assert given == repsys.simulate(0.8, 0.6, runs=2, topology="lattice")


def test_an_unknown_keyword_gets_the_nearest_name():
    with pytest.raises(repsys.InputError, match="did you mean 'adversary'"):
        repsys.simulate(0.8, 0.6, adversery="liar")


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_explains_each_of_its_results(kind):
    cell = KINDS[kind](p=0.8, q=0.6, **({"along": "p"} if kind == "boundary" else {})).miniature()
    names = [name for name in cell.compute() if not name.endswith("_se")]
    assert names == list(cell.results), f"Describe the new result in `{kind.title()}.results`."
