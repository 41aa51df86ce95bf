"""Verdicts, and the tests that reach them.

A claim that compares N cells has N chances to fail by luck. So each cell's margin is its standard
error times the two-sided Student quantile at the level FALSE_ALARM / N (Bonferroni).
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

if TYPE_CHECKING:
    import pandas as pd

Table: TypeAlias = "pd.DataFrame"
Column: TypeAlias = "pd.Series"

FALSE_ALARM = 1e-3
WIDEST_MARGIN = 0.02  # a typical margin above this could hide a real difference
_POINT = ["p", "q", "p_hat", "q_hat", "degree", "attack"]


class Verdict(StrEnum):
    HOLDS = "holds"
    LARGE_N = "holds only for large n"
    FAILS = "does not hold"
    UNKNOWN = "too little data"


class Finding(NamedTuple):
    verdict: Verdict
    measured: str


class NoData(Exception):
    """The tables have no cell that bears on the claim."""


@dataclass(frozen=True)
class Claim:
    statement: str
    section: str
    criterion: str
    judge: Callable[..., Finding]

    @property
    def studies(self) -> list[str]:
        """The judge's parameters are named after the studies whose tables it takes."""
        return list(inspect.signature(self.judge).parameters)


def claim(
    statement: str, section: str, criterion: str
) -> Callable[[Callable[..., Finding]], Claim]:
    return lambda judge: Claim(statement, section, criterion, judge)


def verdict(holds: Any) -> Verdict:
    return Verdict.HOLDS if holds else Verdict.FAILS


class Differences:
    """A measured difference in each of some cells."""

    def __init__(self, cells: Table, value: Column, *errors: Column) -> None:
        from scipy.stats import t

        if cells.empty:
            raise NoData
        self.cells, self.value = cells, value
        self.error: Column = sum(error**2 for error in errors) ** 0.5
        freedom = cells["runs"] - 1 if "runs" in cells else 19  # a population gives 20 batch means
        self.margin = self.error * t.isf(FALSE_ALARM / (2 * len(cells)), freedom) + 1e-12

    def above(self, bound: float = 0.0) -> Column:
        """Whether each difference is surely above the bound."""
        return self.value - bound > self.margin

    def never_above(self, bound: float = 0.0) -> Finding:
        return self._none(self.value - bound, "above")

    def within(self, bound: float = 0.0) -> Finding:
        return self._none(self.value.abs() - bound, "outside")

    def always_positive(self) -> Finding:
        sure = self.above()
        measured = f"{sure.sum()} of {len(sure)} cells; least {self.describe(self.value.idxmin())}"
        return Finding(Verdict.HOLDS if sure.all() else self._if_precise(Verdict.FAILS), measured)

    def describe(self, index: Any) -> str:
        cell = self.cells.loc[index]
        names = {"p": "p", "q": "q", "p_hat": "p̂", "degree": "c", "attack": "f"}
        varying = [name for name in names if self.cells[name].nunique() > 1]
        if (self.cells.p == self.cells.p_hat).all() and "p_hat" in varying:
            varying.remove("p_hat")
        place = ", ".join(f"{names[name]} = {cell[name]:g}" for name in varying)
        text = f"{self.value[index]:.4f} ± {self.error[index]:.4f}"
        return f"{text} at {place}" if place else text

    def _none(self, excess: Column, word: str) -> Finding:
        broken, worst = excess > self.margin, self.describe(excess.idxmax())
        measured = f"{broken.sum()} of {len(broken)} cells {word}; largest {worst}"
        if broken.any():
            return Finding(Verdict.FAILS, measured)
        saved_by_noise = excess.max() > WIDEST_MARGIN
        return Finding(
            Verdict.UNKNOWN if saved_by_noise else self._if_precise(Verdict.HOLDS), measured
        )

    def _if_precise(self, outcome: Verdict) -> Verdict:
        return outcome if self.margin.median() <= WIDEST_MARGIN else Verdict.UNKNOWN


def paired(first: Table, second: Table) -> Table:
    """The cells that two tables share. The second's columns end in _other where names clash."""
    return first.merge(second, on=_POINT, suffixes=("", "_other"))


def gaps(first: Table, second: Table, column: str) -> Differences:
    cells = paired(first, second)
    errors = cells[f"{column}_se"], cells[f"{column}_se_other"]
    return Differences(cells, cells[column] - cells[f"{column}_other"], *errors)


def by_size(small: Differences, large: Differences, bound: float) -> Finding:
    """Whether the differences are within the bound at the paper's size, or only at a large one."""
    findings = [differences.within(bound) for differences in (small, large)]
    at_small, at_large = (finding.verdict for finding in findings)
    outcome = at_small
    if at_small is Verdict.FAILS:
        outcome = Verdict.LARGE_N if at_large is Verdict.HOLDS else at_large
    parts = [
        f"n = {differences.cells.n.min():,}: {finding.measured}"
        for differences, finding in zip((small, large), findings, strict=True)
    ]
    return Finding(outcome, ". ".join(parts))
