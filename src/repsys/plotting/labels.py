"""Parameters and results in words. All is plain text until `typeset` prepares it for a plot."""

import math
import re
from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

from repsys.plotting.own_functions import function_name, is_own_function

SYMBOLS = {
    "p_hat": "p̂",
    "q_hat": "q̂",
    "degree": "c",
    "attack": "f",
    "reinforcement": "γ",
    "parisi": "m",
    "mixing": "μ",
    "along": "searched along",
}
# A name that these tables lack is written as it is, so a new parameter or piece needs no entry.
_LABELS = {
    "p": "signal level p",
    "q": "reputation bias q",
    "p_hat": "assumed signal level p̂",
    "q_hat": "assumed reputation bias q̂",
    "degree": "mean degree c",
    "attack": "noisy share f",
    "n": "size n",
    "steps": "step ℓ",
    "max_sweeps": "sweeps allowed",
    "bits": "bits per message",
    "reinforcement": "reinforcement γ",
    "parisi": "Parisi parameter m",
    "mixing": "mixing μ",
    "praise_good": "chance of praising the reliable",
    "praise_bad": "chance of praising the unreliable",
    "error": "error ε",
    "majority_error": "error ε",
    "majority_formula": "error ε",
    "auc": "ROC AUC",
    "noisy_auc": "ROC AUC for noisy nodes",
    "radius": "spectral radius R",
    "rho": "squared gap ρ",
    "decay_rate": "decay rate λ",
    "p_learnt": "learnt signal level",
    "location": "phase boundary",
}
_NAMES = {
    "method": {
        "bp": "BP",
        "aware": "aware BP",
        "learnt": "learnt BP",
        "averaged": "averaged BP",
        "reinforced": "reinforced BP",
        "survey": "surveys",
        "exact": "exact marginals",
        "eigentrust": "EigenTrust vote",
        "sbm": "block model",
        "pretrusted": "pre-trusted EigenTrust",
        "sybilrank": "SybilRank",
        "sybilbelief": "SybilBelief",
    },
    "topology": {
        "random": "random graph",
        "lattice": "periodic lattice",
        "open-lattice": "open lattice",
        "erdos-renyi": "Erdős–Rényi graph",
        "power-law": "power-law graph",
        "geometric": "geometric graph",
        "small-world": "small-world graph",
        "file": "own network",
    },
    "attack_model": {"nodes": "noisy nodes", "edges": "noisy edges"},
    "solver": {"population": "population dynamics", "density": "density evolution"},
}
_LATEX = {
    "p̂": r"\hat{p}",
    "q̂": r"\hat{q}",
    "ℓ": r"\ell",
    "γ": r"\gamma",
    "ε": r"\varepsilon",
    "λ": r"\lambda",
    "μ": r"\mu",
    "ρ": r"\rho",
}
# This invisible character encloses a user's text, which `typeset` must not take for symbols.
_VERBATIM = "\N{WORD JOINER}"
_SYMBOL = re.compile(rf"{'|'.join(_LATEX)}|(?<![^\s(])[cfmnpqR](?![^\s,)])")


def symbol(column: str) -> str:
    """A column's short name, such as "c" for `degree`."""
    return SYMBOLS.get(column, column.replace("_", " "))


def label(column: str) -> str:
    """A column's name on an axis, such as "mean degree c"."""
    return _LABELS.get(column, symbol(column))


def spell(column: str, value: Any) -> str:
    """A value alone, such as "20,000" or "noisy nodes"."""
    if value is None:
        return "unlimited" if column == "bits" else "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return (f"{value:,}" if isinstance(value, int) else f"{value:.10g}").replace("-", "−")
    if column == "along":
        return symbol(value)
    if column == "graph":
        return PurePath(value).name
    if is_own_function(column, value):
        return f"{_VERBATIM}{function_name(value)}{_VERBATIM}"
    return _NAMES.get(column, {}).get(value, str(value))


def with_error(value: float, error: float | None) -> str:
    """Such as "0.0123 ± 0.0045": the error has two digits, and the value as many decimals."""
    if not (error and error > 1e-9 * abs(value) and math.isfinite(error)):  # then it is exact
        text = f"{value + 0.0:.4g}"
    elif (decimals := max(0, 1 - math.floor(math.log10(error)))) > 7:
        text = f"{value:.5g} ± {error:.2g}"
    else:
        text = f"{round(value, decimals) + 0.0:.{decimals}f} ± {error:.{decimals}f}"
    return text.replace("-", "−")


def given(column: str, values: list[Any]) -> list[Any]:
    """The values without the null of a piece that lacks the option. No `bits` means no rounding."""
    return [value for value in values if value is not None or column == "bits"]


def listed(phrases: Iterable[str]) -> str:
    """Such as "a, b and c"."""
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def setting(column: str, *values: Any) -> str:
    """Such as "q = 0.6", "q = 0.6 and 0.7", "p = 0.5 to 1" or "noisy nodes"."""
    if len(values) > 3 and all(isinstance(value, int | float) for value in values):
        text = f"{spell(column, min(values))} to {spell(column, max(values))}"
    else:
        text = listed(spell(column, value) for value in values)
    if column in ("method", "topology") or all(value in _NAMES.get(column, ()) for value in values):
        return text
    is_name = isinstance(values[0], str) and column not in ("p_hat", "q_hat")
    return f"{symbol(column)}{': ' if is_name else ' = '}{text}"


def typeset(text: str) -> str:
    """Set the symbols as mathematics. A user's own dollar signs and function names stay text."""
    escaped = text.replace("\\$", "\\\N{NO-BREAK SPACE}$").replace("$", r"\$")
    parts = escaped.split(_VERBATIM)
    parts[::2] = [_SYMBOL.sub(lambda s: f"${_LATEX.get(s[0], s[0])}$", ours) for ours in parts[::2]]
    return "".join(parts)


def plain(text: str) -> str:
    """Prepare text for a caption or the scorecard, where nothing is typeset."""
    return text.replace(_VERBATIM, "")
