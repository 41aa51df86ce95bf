"""Verdicts, and the tests that reach them.

A claim that compares N cells has N chances to fail by luck. So each cell's margin is its standard
error times the two-sided Student quantile at the level FALSE_ALARM / N (Bonferroni).
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from repsys.paper.claims.premise import NoData, Premise
from repsys.plotting import rows
from repsys.plotting.labels import plain, setting
from repsys.plotting.types import Column, Table

FALSE_ALARM = 1e-3
WIDEST_MARGIN = 0.02  # a typical margin above this could hide a real difference
AGREEMENT = 0.005  # errors this close count as the same
THEORY_GAP = "The gap between the simulated and the predicted error"


class Verdict(StrEnum):
    HOLDS = "holds"
    LARGE_N = "holds only for large n"
    FAILS = "does not hold"
    UNKNOWN = "too little data"


_BEST_FIRST = (Verdict.HOLDS, Verdict.LARGE_N, Verdict.UNKNOWN, Verdict.FAILS)


class Finding(NamedTuple):
    """A verdict, and the measured numbers behind it as text."""

    verdict: Verdict
    measured: str  # all of them, for the scorecard
    # The one that matters, for the report: "is 0.0120 ± 0.0030" is said of the quantity measured.
    predicate: str = ""
    quantity: str = ""

    def about(self, quantity: str) -> "Finding":
        """Name the quantity measured, unless it has a name."""
        return self._replace(quantity=self.quantity or quantity)

    def sentence(self) -> str:
        """The finding in one sentence."""
        if self.predicate:
            return f"{self.quantity} {self.predicate}."
        return (
            f"{'Not decided' if self.verdict is Verdict.UNKNOWN else 'Measured'}: {self.measured}."
        )


@dataclass(frozen=True)
class Claim:
    statement: str
    section: str
    criterion: str
    premises: tuple[Premise, ...]
    test: Callable[..., Finding]  # takes the rows that meet each premise
    quantity: str
    figure: str | None

    def judge(self, tables: Mapping[str, Table]) -> Finding:
        try:
            finding = self.test(*(premise.rows(tables) for premise in self.premises))
        except NoData as missing:
            return Finding(Verdict.UNKNOWN, str(missing))
        return finding.about(self.quantity)


def claim(
    statement: str,
    section: str,
    criterion: str,
    *premises: Premise,
    quantity: str = "The difference tested",
    figure: str | None = None,
) -> Callable[[Callable[..., Finding]], Claim]:
    """Turn a function into a claim. It takes the rows that meet each premise, in order.

    `section` is the paper's, or "ours". `criterion` says in words what the function tests.
    `quantity` names what it measures, to begin the report's sentence. The report puts the claim
    beside `figure`, which by default is the first that is drawn from the most of its studies.
    """
    return lambda test: Claim(statement, section, criterion, premises, test, quantity, figure)


def verdict(holds: Any) -> Verdict:
    return Verdict.HOLDS if holds else Verdict.FAILS


class Differences:
    """A measured difference in each of some cells, with the statistical tests on it.

    `value` and each of `errors` have a number for each row of `cells`. The standard errors are
    added in quadrature.
    """

    def __init__(self, cells: Table, value: Column, *errors: Column) -> None:
        from scipy.special import stdtrit

        known = value.notna()  # a cell from an earlier release may lack a newer result
        if not known.any():
            raise NoData("no cell has both sides of the comparison")
        self.cells, self.value = cells[known], value[known]
        self.error: Column = sum(error[known] ** 2 for error in errors) ** 0.5
        # Population dynamics takes its standard errors from 20 batch means.
        freedom = self.cells.runs.to_numpy() - 1 if "runs" in cells else 19
        self.margin = -self.error * stdtrit(freedom, FALSE_ALARM / (2 * known.sum())) + 1e-12

    def above(self, bound: float = 0.0) -> Column:
        """Whether each difference is surely above the bound."""
        return self.value - bound > self.margin

    def never_above(self, bound: float = 0.0) -> Finding:
        """Holds unless some difference exceeds the bound by more than its margin."""
        return self._none_exceeds(self.value - bound, "above")

    def within(self, bound: float = 0.0) -> Finding:
        """Holds unless some difference lies outside ±bound by more than its margin."""
        return self._none_exceeds(self.value.abs() - bound, "outside")

    def always_positive(self) -> Finding:
        """Holds if every difference exceeds its margin."""
        sure = self.above()
        measured = f"{sure.sum()} of {len(sure)} cells; least {self.describe(self.value.idxmin())}"
        predicate = self._extreme("at least", self.value.idxmin())
        return Finding(_decided(sure.all(), self._absent().any()), measured, predicate)

    def somewhere_positive(self) -> Finding:
        """Holds if at least one difference exceeds its margin."""
        sure = self.above()
        measured = f"{sure.sum()} of {len(sure)} cells; most {self.describe(self.value.idxmax())}"
        predicate = self._extreme("up to", self.value.idxmax())
        return Finding(_decided(sure.any(), self._absent().all()), measured, predicate)

    def _absent(self) -> Column:
        """Whether each difference is not just unproven, but surely too small to matter."""
        return ~self.above() & (self.value + self.margin < AGREEMENT)

    def describe(self, index: Any) -> str:
        """One cell's difference and place, such as "0.0120 ± 0.0030 at p = 0.8"."""
        cells, cell = self.cells, self.cells.loc[[index]]
        place = ", ".join(
            setting(name, *rows.values(cell, name))
            for name, found in rows.settings(cells).items()
            if len(found) > 1 and not rows.follows_truth(cells, name)
        )
        text = f"{self.value[index]:.4f} ± {self.error[index]:.4f}"
        return f"{text} at {plain(place)}" if place else text

    def number(self, index: Any, signed: bool = True) -> str:
        """One cell's difference with its standard error, for a sentence."""
        value, error = round(self.value[index], 4) + 0.0, round(self.error[index], 4)
        text = f"{value if signed else abs(value):.4f}".replace("-", "−")
        return f"{text} ± {error:.4f}" if error else text

    def _extreme(self, words: str, index: Any, signed: bool = True) -> str:
        """Such as "is at most 0.012 ± 0.003 over 40 cells"."""
        number, count = self.number(index, signed), len(self.value)
        return f"is {words} {number} over {count:,} cells" if count > 1 else f"is {number}"

    def _none_exceeds(self, excess: Column, word: str) -> Finding:
        """Holds if no excess over a bound is beyond its margin, and the margins are narrow."""
        broken, worst = excess > self.margin, self.describe(excess.idxmax())
        measured = f"{broken.sum()} of {len(broken)} cells {word}; largest {worst}"
        # There is no verdict if a large excess is within its margin, or if most margins are wide.
        precise = max(excess.max(), self.margin.median()) <= WIDEST_MARGIN
        words = "up to" if broken.any() else "at most"
        predicate = self._extreme(words, excess.idxmax(), signed=word == "above")
        return Finding(_decided(precise and not broken.any(), broken.any()), measured, predicate)


def _decided(holds: Any, fails: Any) -> Verdict:
    return verdict(holds) if holds or fails else Verdict.UNKNOWN


def gaps(first: Table, second: Table, column: str, *apart: str) -> Differences:
    """The first's `column` minus the second's, in cells that are alike `apart` from these."""
    cells = rows.with_gap(first, second, column, *apart)
    if cells.empty:
        raise NoData("the studies compared have no cell in common")
    return Differences(cells, cells.gap, cells.gap_se)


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
    largest = (
        f"{it.number(it.value.abs().idxmax(), signed=False)} at n = {it.cells.n.min():,}"
        for it in (small, large)
    )
    return Finding(outcome, ". ".join(parts), f"is up to {', and '.join(largest)}")


def all_of(**parts: Finding) -> Finding:
    """Combine named findings into one, with the verdict and sentence of the first worst one."""
    worst = max(parts.values(), key=lambda part: _BEST_FIRST.index(part.verdict))
    measured = ". ".join(f"{name}: {part.measured}" for name, part in parts.items())
    return worst._replace(measured=measured)


def exceeds(value: float, error: float, bound: float) -> Verdict:
    """Whether one number is above a bound, if they are three standard errors apart."""
    return verdict(value > bound) if abs(value - bound) > 3 * error else Verdict.UNKNOWN
