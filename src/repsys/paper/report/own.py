"""What the report says of a user's own studies and datasets. It is all read from their tables."""

from typing import Any, NamedTuple

from repsys.cells import KINDS
from repsys.paper.report.run import Source
from repsys.paper.report.tooltips import places
from repsys.plotting import labels
from repsys.plotting.rows import NUMERICAL, at_default, follows_truth, settings, values
from repsys.plotting.types import Table
from repsys.ratings.summary import printable

_KINDS = {
    "simulate": "Simulations",
    "cavity": "The theory of an infinite network",
    "spectrum": "The stability of BP",
    "boundary": "A search for a phase boundary",
    "learn": "Learning p and q from the ratings",
}
_MOST_ROWS = 40  # of a study's table that the page lists
_MOST_ENTITIES = 10


class Account(NamedTuple):
    """The text that goes with the figure of a study or a dataset."""

    title: str
    asked: str
    found: list[str]
    notes: list[str]  # how the input was read, and warnings
    counts: dict[str, int]  # a dataset's verdicts
    listing: str  # the title of the table below, which is empty if there is none
    header: list[str]
    rows: list[list[str]]
    summary: str = ""  # what `repsys infer` prints


def study_account(study: Source) -> Account:
    table, kind = study.table, study.about["kind"]
    stated = [
        labels.plain(labels.setting(name, *labels.given(name, found) or found))
        for name, found in settings(table).items()
        if not follows_truth(table, name)
        if found[1:] or name == "along" or not (name in NUMERICAL or at_default(table, name).all())
    ]
    asked = f"{_KINDS.get(kind, kind)}, in {_count(len(table), 'cell')}: {'; '.join(stated)}."
    where = places(table)
    if "found" in table:  # without a boundary, `location` is only where the search ended
        table = table.assign(location=table.location.where(table.found))
    first = KINDS[kind].plotted[0]
    found = [_range(table, first, where), *_against_majority(table), *_unconverged(table)]
    found += _phases(table)
    results = [*KINDS[kind].plotted, "majority_error", "phase"]
    results = [name for name in results if name in table and table[name].notna().any()]
    header = ["cell", *(labels.symbol(name) for name in results)]
    rows = [
        [place, *(_result(table, name, row) for name in results)]
        for row, place in enumerate(where[:_MOST_ROWS])
    ]
    listing = "The numbers" if len(rows) == len(table) else f"The first {len(rows)} cells"
    notes = study.details["notes"]
    return Account(f"Study {study.name}", asked, found, notes, {}, listing, header, rows)


def _range(table: Table, result: str, where: list[str]) -> str:
    """A sentence on the least and the largest value of a result."""
    known, name = table[result].dropna(), labels.label(result)
    if known.empty:
        return f"No cell has a {name}."
    low, high = (
        f"{_result(table, result, row)} ({where[row]})" for row in (known.idxmin(), known.idxmax())
    )
    if low != high:
        return f"The {name} ranges from {low} to {high}."
    if len(known) == 1:
        return f"The {name} is {low}."
    return (
        f"The {name} is {_result(table, result, known.idxmin())} in {_count(len(known), 'cell')}."
    )


def _against_majority(table: Table) -> list[str]:
    """For each method, a sentence on how often it does clearly better than the majority rule."""
    if "majority_error_se" not in table:
        return []
    sentences = []
    known = table.dropna(subset=["error_se", "majority_error_se"])
    for method, rows in known.groupby("method", sort=False):
        gain = rows.majority_error - rows.error
        margin = 3 * (rows.error_se**2 + rows.majority_error_se**2) ** 0.5
        wins, losses = (f"{n:,}" if (n := (it > margin).sum()) else "none" for it in (gain, -gain))
        sentences.append(
            f"By more than three standard errors, {_method_name(method)} beats the majority rule "
            f"in {wins} of {_count(len(rows), 'cell')}, and loses to it in {losses}."
        )
    return sentences


def _unconverged(table: Table) -> list[str]:
    """For each method that often used up its sweeps, a sentence that says so."""
    if "max_sweeps" not in table:
        return []
    by_method = table.groupby("method", sort=False) if "method" in table else [("bp", table)]
    return [
        f"In {count:,} of {_count(len(rows), 'cell')}, most runs of {_method_name(method)} had not "
        "converged at `max_sweeps`, so their last sweep counts."
        for method, rows in by_method
        if (count := (rows.converged.astype(float) < 0.5).sum())
    ]


def _method_name(method: str) -> str:
    return labels.plain(labels.spell("method", method))


def _phases(table: Table) -> list[str]:
    if "phase" not in table:
        return []
    counts = table.phase.value_counts().items()
    phases = (f"{phase} in {_count(count, 'cell')}" for phase, count in counts)
    return [f"The phase is {', '.join(phases)}."]


def dataset_account(dataset: Source) -> Account:
    table, summary = dataset.table, dataset.about["summary"]
    verdicts = summary["verdicts"]
    asked = (
        f"Who can be trusted, from {_count(summary['rows'], 'row')} about {len(table):,} entities "
        f"in {printable(summary.get('file') or 'the ratings', 100)}. Of the ratings used, "
        f"{summary['positive']:,} are positive and {summary['negative']:,} negative."
    )
    found = [
        "An entity is good or bad only if its share of positive ratings, and the whole 90% "
        f"interval of its chance of one, lie above or below {verdicts['line']:.3f}. There the odds "
        "of a negative rating are twice the file's usual odds. Otherwise it is undecided."
    ]
    worst = table[table.verdict == "bad"].nsmallest(_MOST_ENTITIES, "chance_high")
    rows = [
        [
            printable(row.entity),
            f"{row.positive_received:,}",
            f"{row.negative_received:,}",
            f"{row.chance:.3f}",
            f"{row.chance_low:.3f} to {row.chance_high:.3f}",
        ]
        for row in worst.itertuples()
    ]
    return Account(
        f"Dataset {dataset.name}",
        asked,
        found,
        [f"warning: {warning}" for warning in summary["warnings"]],
        {name: verdicts[name] for name in ("good", "bad", "undecided")},
        "The most clearly bad entities" if rows else "",
        ["entity", "positive", "negative", "chance", "90% interval"],
        rows,
        dataset.files[2].read_text(encoding="utf-8").strip(),
    )


def _result(table: Table, name: str, row: Any) -> str:
    """One result with its standard error, as text."""
    cell = table.loc[[row]]
    (value,), errors = values(cell, name), values(cell, f"{name}_se")
    if value is None or isinstance(value, str):
        return value or "none"
    return labels.with_error(value, errors[0] if errors else None)


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
