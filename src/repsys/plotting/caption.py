"""The part of a caption that is made from the rows drawn."""

from collections import defaultdict

from repsys.plotting.panel import Panel
from repsys.plotting.rows import (
    TRUTH,
    at_default,
    distinct,
    follows_truth,
    kind_of,
    matters,
    parameters,
)
from repsys.plotting.style import letter
from repsys.plotting.types import Table
from repsys.plotting.words import setting

_KINDS = {"simulate": "simulation", "cavity": "theory", "learn": "learning"}
# These are given even at their defaults.
_ALWAYS = {"degree", "topology", "attack_model", "n", "runs", "solver", "population"}


def account(panels: list[Panel]) -> list[str]:
    """Sentences: the panels' notes, the settings that they share, and then each one's own."""
    described = [_describe_each_kind(panel) for panel in panels]
    found = defaultdict(set)
    for kinds in described:
        for settings in kinds.values():
            for name, phrase in settings.items():
                found[name].add(phrase)
    shared = {name: phrases.pop() for name, phrases in found.items() if len(phrases) == 1}
    own = [
        [
            f"{_KINDS.get(kind, kind).capitalize()}: {text}."
            for kind, settings in kinds.items()
            if (text := _listed(settings, but=shared))
        ]
        for kinds in described
    ]
    common = [f"Settings: {text}."] if (text := _listed(shared, but={})) else []
    return [*_lettered([panel.notes for panel in panels]), *common, *_lettered(own)]


def _describe_each_kind(panel: Panel) -> dict[str, dict[str, str]]:
    kinds = defaultdict(list)
    for trace in panel.traces:
        kinds[kind_of(trace.rows).kind].append(trace.rows)
    return {kind: _describe(tables) for kind, tables in kinds.items()}


def _describe(tables: list[Table]) -> dict[str, str]:
    """A phrase for each parameter, which is empty if it goes without saying."""
    phrases = {}
    for name in dict.fromkeys(name for rows in tables for name in parameters(rows)):
        having = [rows for rows in tables if name in rows.columns and matters(rows, name)]
        if not having or name in distinct(tables[0], "along"):  # that is only where a search began
            continue
        if all(follows_truth(rows, name) for rows in having):
            phrases[name] = setting(name, TRUTH[name])
        elif name in _ALWAYS or not all(at_default(rows, name).all() for rows in having):
            found = dict.fromkeys(value for rows in having for value in distinct(rows, name))
            phrases[name] = setting(name, *found)
        else:
            phrases[name] = ""
    return phrases


def _listed(phrases: dict[str, str], but: dict[str, str]) -> str:
    return "; ".join(phrase for name, phrase in phrases.items() if phrase and name not in but)


def _lettered(sentences: list[list[str]]) -> list[str]:
    """Each panel's sentences once, after the letters of their panels unless all have them."""
    letters = defaultdict(list)
    for place, own in enumerate(sentences):
        for sentence in dict.fromkeys(own):
            letters[sentence].append(letter(place))
    return [
        sentence if len(marks) == len(sentences) else f"({', '.join(marks)}) {sentence}"
        for sentence, marks in letters.items()
    ]
