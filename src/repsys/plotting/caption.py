"""The sentences of a caption that state the settings of the rows drawn."""

from collections import defaultdict
from typing import Any

from repsys.plotting.labels import setting
from repsys.plotting.panel import Panel, Trace
from repsys.plotting.rows import TRUTH, default
from repsys.plotting.style import letter

_KIND_NAMES = {"simulate": "simulation", "cavity": "theory", "learn": "learning"}
# A caption states these parameters even when they are at their defaults.
_ALWAYS_STATED = {*TRUTH, "degree", "topology", "attack_model", "n", "runs", "solver", "population"}


def describe_panels(panels: list[Panel]) -> list[str]:
    """The panels' notes, then the settings that all panels share, then each panel's own."""
    described = [_describe_each_kind(panel) for panel in panels]
    found = defaultdict(set)
    for kinds in described:
        for settings in kinds.values():
            for name, phrase in settings.items():
                found[name].add(phrase)
    shared = {name: phrases.pop() for name, phrases in found.items() if len(phrases) == 1}
    own = []
    for kinds in described:
        names = defaultdict(list)
        for kind, settings in kinds.items():
            names[_listed(settings, but=shared)].append(_KIND_NAMES.get(kind, kind))
        own.append(
            [f"{' and '.join(who).capitalize()}: {text}." for text, who in names.items() if text]
        )
    common = [f"Settings: {text}."] if (text := _listed(shared, but={})) else []
    return [*_lettered([panel.notes for panel in panels]), *common, *_lettered(own)]


def _describe_each_kind(panel: Panel) -> dict[str, dict[str, str]]:
    """For each kind of cell in the panel, a phrase for each of its parameters."""
    kinds = defaultdict(list)
    for trace in panel.traces:
        kinds[trace.kind.kind].append(trace)
    return {kind: _describe(traces) for kind, traces in kinds.items()}


def _describe(traces: list[Trace]) -> dict[str, str]:
    """A phrase for each parameter. It is empty for a default that needs no mention."""
    found: dict[str, list[Any]] = defaultdict(list)
    for trace in traces:
        for name, values in trace.settings.items():
            found[name] += values
    # The ends of a boundary's search say nothing of the system, so they are not stated.
    for end in ("until", *found.get("along", ())):
        found.pop(end, None)
    phrases = {}
    for name, values in found.items():
        told = (
            [TRUTH[name]] if all(name in t.at_truth for t in traces) else [*dict.fromkeys(values)]
        )
        usual = name not in _ALWAYS_STATED and told == [default(traces[0].kind, name)]
        phrases[name] = "" if usual else setting(name, *told)
    return phrases


def _listed(phrases: dict[str, str], but: dict[str, str]) -> str:
    return "; ".join(phrase for name, phrase in phrases.items() if phrase and name not in but)


def _lettered(sentences: list[list[str]]) -> list[str]:
    """Each sentence once, led by the letters of the panels that have it, unless all do."""
    letters = defaultdict(list)
    for place, own in enumerate(sentences):
        for sentence in dict.fromkeys(own):
            letters[sentence].append(letter(place))
    return [
        sentence if len(marks) == len(sentences) else f"({', '.join(marks)}) {sentence}"
        for sentence, marks in letters.items()
    ]
