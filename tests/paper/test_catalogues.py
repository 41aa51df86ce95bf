"""What every figure and claim must meet, a new one included. Each message says what to do."""

import importlib
import pkgutil

import pytest
from paper.made_up import KIND_OF, KNOWN_CLAIMS, made_up_tables
from paper.spoilt import HAVE_SPOILT_TABLES

from repsys.paper import STUDIES, claims, figures
from repsys.paper.claims.catalogue import CLAIMS
from repsys.paper.claims.premise import ANY, NoData, Premise
from repsys.paper.claims.verdicts import Claim, Differences, Finding, Verdict, claim
from repsys.paper.figures.catalogue import FIGURES
from repsys.plotting.rows import parameters


def modules_of(package):
    names = [name for _, name, _ in pkgutil.iter_modules(package.__path__) if name != "catalogue"]
    return [importlib.import_module(f"{package.__name__}.{name}") for name in names]


def test_every_module_is_in_its_catalogue():
    drawn = {drawing.draw.__module__ for drawing in FIGURES.values()}
    for module in modules_of(figures):
        assert module.__name__ in drawn, (
            f"Add the figure in {module.__name__} to src/repsys/paper/figures/catalogue.py."
        )
    for module in modules_of(claims):
        assert all(it in CLAIMS for it in vars(module).values() if isinstance(it, Claim)), (
            f"Import {module.__name__} in src/repsys/paper/claims/catalogue.py."
        )


def test_every_study_that_is_read_is_in_the_config():
    for study in sorted(STUDIES):
        assert study in KIND_OF, f"A figure or a claim reads {study}: add it to config.yaml."
        assert study.startswith(f"{KIND_OF[study]}_"), (
            f"Rename the study {study}, so that it begins with its kind: {KIND_OF[study]}_."
        )


def can_fail(claim):
    """Whether the claim fails once some result is moved far up or down in one premise's rows."""
    tables = made_up_tables()
    for premise in claim.premises:
        table = tables[premise.study]
        chosen = table.index.isin(premise.rows({premise.study: table.assign(row=table.index)}).row)
        results = table.drop(columns=parameters(table)).select_dtypes(float)
        for name in results.columns[~results.columns.str.endswith(("_se", "_sd"))]:
            for shift in (1000, -1000):
                moved = table.assign(**{name: table[name] + shift * chosen})
                if claim.judge(tables | {premise.study: moved}).verdict is Verdict.FAILS:
                    return True
    return False


def advice(claim):
    """What the claim's author has to do, or None if it is sound."""
    try:
        for premise in claim.premises:
            premise.rows(made_up_tables())
        claim.judge(made_up_tables())
    except NoData as missing:
        return f"{missing}. Change its premise, or the study in config.yaml."
    except (AttributeError, KeyError) as error:
        return (
            f"{error!r}. Check the name. If it is a new result, add it to tests/paper/made_up.py."
        )
    if not can_fail(claim):
        return (
            "no table was found on which it fails. Check its criterion and that its studies have "
            "cells in common, or give it such a table in tests/paper/spoilt.py."
        )
    return None


def test_a_claim_without_a_spoilt_table_finds_its_cells_and_can_fail():
    for new in KNOWN_CLAIMS:
        if new not in HAVE_SPOILT_TABLES and (problem := advice(new)):
            pytest.fail(f"The claim {new.test.__name__}: {problem}", pytrace=False)


def converges(cells):
    return Differences(cells, 0.1 - cells.converged, cells.converged_se).never_above()


@pytest.mark.parametrize(
    ("test", "q", "expected"),
    [
        (converges, 0.7, None),
        (converges, 0.75, "has no cell with q = 0.75. Change its premise"),
        (lambda cells: cells.eror, 0.7, "'eror'"),
        (lambda cells: Finding(Verdict.HOLDS, ""), 0.7, "no table was found on which it fails"),
    ],
)
def test_the_advice_names_what_is_wrong_with_a_claim(test, q, expected):
    given = advice(claim("", "ours", "", Premise("simulate_curves", p=ANY, q=q))(test))
    assert expected in given if expected else given is None
