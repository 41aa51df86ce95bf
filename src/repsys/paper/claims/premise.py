"""Premises: the rows of a study that a claim is about."""

import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from repsys.plotting.labels import setting, spell, symbol
from repsys.plotting.rows import NUMERICAL, at_default, default, kind_of, matters, settings
from repsys.plotting.types import Table

# A claim ignores cells below these sizes, as they have biases that their standard errors hide.
_SMALLEST_SIZES = {"runs": 10, "population": 2000, "steps": 1000, "bins": 128}
_LEAST_ENTITIES = 10_000  # in all of a cell's runs together


class NoData(Exception):
    """The tables have too few cells that bear on the claim. The message says what is missing."""


class Condition(NamedTuple):
    """What a premise asks of one parameter."""

    describe: Callable[[str], str]  # from the parameter's name
    test: Callable[[Table, str], Any]  # whether each row meets it


def _compared(sign: str, compare: Callable[[Any, Any], Any], bound: float | str) -> Condition:
    """A comparison with a bound, which is a number or the name of another parameter."""
    return Condition(
        lambda name: f"{symbol(name)} {sign} {spell(name, bound)}",
        lambda rows, name: compare(
            rows[name].to_numpy(float), rows[bound].to_numpy() if isinstance(bound, str) else bound
        ),
    )


def above(bound: float | str) -> Condition:
    return _compared(">", operator.gt, bound)


def at_least(bound: float | str) -> Condition:
    return _compared("≥", operator.ge, bound)


def at_most(bound: float | str) -> Condition:
    return _compared("≤", operator.le, bound)


def unlike(bound: float | str) -> Condition:
    return _compared("≠", operator.ne, bound)


def between(low: float, high: float) -> Condition:
    return Condition(
        lambda name: f"{spell(name, low)} ≤ {symbol(name)} ≤ {spell(name, high)}",
        lambda rows, name: at_least(low).test(rows, name) & at_most(high).test(rows, name),
    )


def one_of(*allowed: Any) -> Condition:
    return Condition(
        lambda name: setting(name, *allowed).replace(" and ", " or "),
        lambda rows, name: rows[name].isin(allowed).to_numpy(),
    )


ANY = Condition(lambda name: f"any {symbol(name)}", lambda rows, _: np.full(len(rows), True))
UPPER_HALF = between(0.5, 1)  # the paper's range of p, q and p̂
BIASED = above(0.5)  # at q = 0.5 BP never leaves zero
LARGE = at_least(10_000)


class Premise:
    """A study, and a value or a condition for some of its parameters.

    Every other parameter must be at its default, so none that is added later can slip in.
    Only the numerical ones, such as `runs` and `seed`, are free.
    """

    def __init__(self, study: str, **given: Any) -> None:
        self.study = study
        self.conditions = {
            name: value if isinstance(value, Condition) else one_of(value)
            for name, value in given.items()
        }

    def __str__(self) -> str:
        return ", ".join(condition.describe(name) for name, condition in self.conditions.items())

    def rows(self, tables: Mapping[str, Table]) -> Table:
        """The study's rows that meet the premise. If none does, NoData says what is missing."""
        if self.study not in tables:
            raise NoData(f"the study {self.study} is not in the config")
        table = tables[self.study].copy(deep=False)
        table.attrs = {}  # pandas would copy them at every step
        chosen, unmet = np.full(len(table), True), []
        for text, met in self._tests(table):
            if not met.any():
                raise NoData(f"{self.study} has no cell with {text}")
            unmet += [text] * (not met.all())
            chosen &= met
        if not chosen.any():
            raise NoData(f"{self.study} has no cell with all of {', '.join(unmet)}")
        return table[chosen].reset_index(drop=True)

    def _tests(self, table: Table) -> Iterator[tuple[str, np.ndarray]]:
        """Each requirement in words, with a boolean for each row that says whether it is met."""
        for name, (describe, test) in self.conditions.items():
            yield describe(name), test(table, name)
        kind = kind_of(table)
        for name, found in settings(table).items():
            usual = default(kind, name)
            if name in self.conditions or not matters(table, name) or found == [usual]:
                continue
            if name not in NUMERICAL:
                yield setting(name, usual), at_default(table, name)
            elif name in _SMALLEST_SIZES:
                describe, test = at_least(_SMALLEST_SIZES[name])
                yield describe(name), test(table, name)
        if "runs" in table.columns:
            entities = table.runs.to_numpy() * table.n.to_numpy()
            yield f"runs × n ≥ {_LEAST_ENTITIES:,}", entities >= _LEAST_ENTITIES
