"""The scorecard: a row per claim, as Markdown and as a page."""

import html
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path

from repsys.paper.claims.catalogue import CLAIMS
from repsys.paper.claims.verdicts import FALSE_ALARM, Claim, Verdict
from repsys.plotting.types import Table
from repsys.support.files import write_text

_TITLE = "The paper's claims, checked"
_HEADER = ("Claim", "Section", "Verdict", "Measured", "Criterion", "Premise")
METHOD = (
    "Every verdict is computed from the tables. Numbers come with one standard error. A cell "
    "counts against a criterion only beyond a margin that allows for the number of cells compared, "
    f"so that luck alone fails a true claim about once in {1 / FALSE_ALARM:,.0f} runs. "
    "A claim is judged on the cells that meet its premise, in which every parameter that is not "
    "named is at its default."
)
_SECTIONS = 'The section is the paper\'s, or "ours" for what it does not state.'
_STYLE = (
    "body{font:15px/1.4 sans-serif;margin:2em}table{border-collapse:collapse}"
    "td,th{border:1px solid #ccc;padding:.4em .6em;text-align:left;vertical-align:top}"
    "td:nth-child(3){font-weight:bold}"
)


def write_scorecard(tables: Mapping[str, Table], markdown: Path, page: Path) -> None:
    """Judge every claim on the tables, which are keyed by study, and write both files."""
    findings = [claim.judge(tables) for claim in CLAIMS]
    rows: list[tuple[str, ...]] = [
        (claim.statement, claim.section, *finding[:2], claim.criterion, premises_of(claim))
        for claim, finding in zip(CLAIMS, findings, strict=True)
    ]
    counts = Counter(finding.verdict for finding in findings)
    tally = "; ".join(f"{verdict}: {counts[verdict]}" for verdict in Verdict if counts[verdict])
    paragraphs = [f"Of {len(rows)} claims, {tally}.", f"{METHOD} {_SECTIONS}"]
    write_text(markdown, _as_markdown(paragraphs, rows))
    write_text(page, _as_html(paragraphs, rows))


def premises_of(claim: Claim) -> str:
    """A claim's premises in words. Studies with the same conditions are listed together."""
    studies = defaultdict(list)
    for premise in claim.premises:
        studies[str(premise)].append(premise.study)
    return ". ".join(f"{', '.join(names)}: {text}" for text, names in studies.items())


def _as_markdown(paragraphs: list[str], rows: list[tuple[str, ...]]) -> str:
    lines = [
        "| " + " | ".join(text.replace("|", r"\|") for text in row) + " |"
        for row in (_HEADER, ["---"] * len(_HEADER), *rows)
    ]
    return "\n\n".join([f"# {_TITLE}", *paragraphs, "\n".join(lines)]) + "\n"


def _as_html(paragraphs: list[str], rows: list[tuple[str, ...]]) -> str:
    def wrap(tag: str, *texts: str) -> str:
        return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

    lines = [wrap("th", *_HEADER), *(wrap("td", *row) for row in rows)]
    table = "\n".join(f"<tr>{line}</tr>" for line in lines)
    return (
        f'<!doctype html>\n<meta charset="utf-8">{wrap("title", _TITLE)}<style>{_STYLE}</style>\n'
        f"{wrap('h1', _TITLE)}{wrap('p', *paragraphs)}\n<table>\n{table}\n</table>\n"
    )
