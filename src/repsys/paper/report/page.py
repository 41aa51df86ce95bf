"""Puts the report together: the user's own results, the paper's sections, ours, and the sources."""

import html
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from repsys.paper.claims.catalogue import CLAIMS
from repsys.paper.claims.scorecard import METHOD, premises_of
from repsys.paper.claims.verdicts import Claim, Finding, Verdict
from repsys.paper.figures.catalogue import FIGURES
from repsys.paper.report import outline
from repsys.paper.report.figures import ShownFigure, shown_figure
from repsys.paper.report.own import Account, dataset_account, study_account
from repsys.paper.report.run import Source, read_sources, receipt_of
from repsys.paper.report.tooltips import Tooltips
from repsys.pipeline.outputs.products import Product, Products
from repsys.provenance.fingerprint import templates
from repsys.provenance.release import VERSION


class Judged(NamedTuple):
    """A claim with its finding in this run."""

    claim: Claim
    finding: Finding
    anchor: str
    premises: str


class Block(NamedTuple):
    """A figure, and what stands beside it: claims, or the account of a study or a dataset."""

    figure: ShownFigure | None
    claims: list[Judged]
    account: Account | None = None


class ShownSection(NamedTuple):
    section: outline.Section
    anchor: str
    results: list[str]
    blocks: list[Block]


def write_report(products: Products, path: Path) -> None:
    """Write the page from the run's other products, which must all be in place."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.DictLoader(templates(__name__)),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    environment.filters |= {"duration": _duration, "prose": _prose}
    page = environment.get_template("page.html.jinja").render(_Content(products).variables())
    path.write_text(page, encoding="utf-8", errors="backslashreplace", newline="\n")


class _Content:
    """All that the page says about one run."""

    def __init__(self, products: Products) -> None:
        self.products, self.drawn = products, products.publication.figures
        self.sources = read_sources(products)
        scorecard = products.publication.scorecard
        judged_on = scorecard.tables if scorecard else ()
        self.tables = {name: self.sources[Product("table", name)].table for name in judged_on}
        self.claims = [
            Judged(claim, claim.judge(self.tables), f"claim-{number}", premises_of(claim))
            for number, claim in enumerate(CLAIMS if scorecard else [], start=1)
        ]
        self.tooltips = Tooltips()
        self._extra_numbers = count(1)

    def variables(self) -> dict[str, Any]:
        """What the templates may use."""
        own = [self._own_block(name) for name in self.drawn if name not in FIGURES]
        sections = [it for it in map(self._section, outline.SECTIONS) if it.blocks]
        figures = [block.figure for it in sections for block in it.blocks if block.figure]
        counts = Counter(judged.finding.verdict for judged in self.claims)
        config = self.products.config.deciding_results()
        studies = [source for product, source in self.sources.items() if product.rule == "table"]
        return {
            "own": own,
            "sections": sections,
            "lead": _lead(figures),
            "headlines": outline.example(self.tables) + self._shown(outline.HEADLINES),
            "claims": self.claims,
            "counts": {verdict: counts[verdict] for verdict in Verdict if counts[verdict]},
            "method": METHOD,
            "studies": studies,
            "version": VERSION,
            "packages": _packages(self.sources.values()),
            "seed": config["seed"],
            "config": _as_yaml(config),
            "points": {"figures": self.tooltips.figures, "cells": self.tooltips.cells},
        }

    def _own_block(self, name: str) -> Block:
        (table,) = self.products.sources(Product("figure", name))
        account = (study_account if table.rule == "table" else dataset_account)(self.sources[table])
        return Block(self._figure(name, ""), [], account)

    def _section(self, section: outline.Section) -> ShownSection:
        """The section's figures with their claims, and then the claims whose figure is absent."""
        beside = defaultdict(list)
        for judged in self.claims:
            figure = outline.figure_of(judged.claim)
            if outline.section_of(figure) is section:
                beside[figure if figure in self.drawn else None].append(judged)
        names = section.figures or [it for it in FIGURES if outline.section_of(it) is section]
        blocks = [
            Block(self._figure(name, self._label(name)), beside[name])
            for name in names
            if name in self.drawn
        ]
        blocks += [Block(None, beside[None])] if beside[None] else []
        anchor = re.sub(r"\W+", "-", section.title.lower())
        return ShownSection(section, anchor, self._shown(section.results), blocks)

    def _shown(self, results: Iterable[outline.Result]) -> list[str]:
        """The sentences of those results that this run bears out."""
        found = {judged.claim: judged.finding.verdict for judged in self.claims}
        return [result.sentence for result in results if found.get(result.claim) is result.verdict]

    def _label(self, name: str) -> str:
        """The paper's figures keep their numbers. Ours are E1, E2 and so on, down the page."""
        number = re.match(r"fig0*(\d+)", name)
        return f"Figure {number[1]}" if number else f"Figure E{next(self._extra_numbers)}"

    def _figure(self, name: str, label: str) -> ShownFigure:
        product = Product("figure", name)
        receipt = receipt_of(self.products, product)
        sources = [self.sources[table] for table in self.products.sources(product)]
        self.tooltips.add(name, receipt.details["layers"], sources)
        return shown_figure(name, label, receipt.caption, self.products.outputs(product), sources)


def _lead(figures: list[ShownFigure]) -> ShownFigure | None:
    """The figure of the first screen: the usual one, or else the first that shows results."""
    with_data = [figure for figure in figures if FIGURES[figure.name].tables]
    return min(with_data, key=lambda figure: figure.name != outline.LEAD_FIGURE, default=None)


def _as_yaml(config: dict[str, Any]) -> str:
    """The config as a user would write it, with a line for each study and dataset."""
    import yaml

    def line(key: str, value: Any) -> str:
        text = yaml.safe_dump(
            {key: value}, default_flow_style=True, sort_keys=False, allow_unicode=True, width=2**31
        )
        return text.strip()[1:-1]  # without the outer braces

    lines = []
    for key, value in config.items():
        if key in ("studies", "datasets") and value:
            lines += [f"{key}:", *(f"  {line(*entry)}" for entry in value.items())]
        else:
            lines.append(line(key, value))
    return "\n".join(lines)


def _packages(sources: Iterable[Source]) -> Mapping[str, list[str]]:
    """The versions of each package that computed some of the tables' rows."""
    found = defaultdict(set)
    for source in sources:
        for versions in source.about["package_versions"]:
            for package, version in versions.items():
                found[package].add(version)
    return {package: sorted(versions) for package, versions in found.items()}


def _prose(text: str) -> str:
    """The text as HTML, with `names` as code. "p = 0.9" and "0.1 ± 0.2" stay on one line."""
    from markupsafe import Markup

    text = re.sub(r" ([=±≤≥≠×−]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", text)
    return Markup(re.sub(r"`([\w -]+)`", r"<code>\1</code>", html.escape(text)))


def _duration(seconds: float) -> str:
    if seconds >= 3600:
        return f"{seconds / 3600:.1f} h"
    return f"{seconds / 60:.1f} min" if seconds >= 60 else f"{seconds:.1f} s"
