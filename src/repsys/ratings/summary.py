"""What `infer` and `compare` found, as text for a terminal and as HTML for a notebook."""

import html
import math
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_METHODS = {
    "bp": "BP",
    "majority": "majority",
    "mean_rating": "mean rating",
    "smoothed_share": "smoothed share",
}
_TASKS = {"score": "Score of the ratee", "pair": "Rater and ratee"}


def render_summary(summary: dict[str, Any]) -> str:
    """The text that `repsys infer` prints."""
    lines = _reading_lines(summary) | {
        "Used": "{positive:,} positive and {negative:,} negative ratings".format_map(summary),
        "Set aside": "{self_ratings:,} self-ratings, {neutral:,} neutral, {repeated:,} repeats "
        "(averaged); {skipped_lines:,} comment, title or empty lines".format_map(summary),
    }
    lines |= _verdict_lines(summary["verdicts"])
    lines |= _roles_lines(summary) if summary["model"] == "roles" else _two_class_lines(summary)
    return _text(lines, _label_lines(summary["scores"]) if summary["scores"] else [], summary)


def render_comparison(table: "pd.DataFrame", summary: dict[str, Any]) -> str:
    """The text that `repsys compare` prints."""
    lines = _reading_lines(summary) | {
        "Held out": "{held_out:,} rows ({split}), with {tested_positive:,} positive and "
        "{tested_negative:,} negative ratings of known ratees".format_map(summary)
    }
    body = []
    for task, title in _TASKS.items():
        body += ["", f"{title:20}AUC    95% interval    log-loss  gap to the best AUC"]
        for rank, row in enumerate(table[table.task == task].itertuples()):
            noise = "beyond noise" if row.beyond_noise else "within noise"
            gap = f"  {row.gap:.3f} ± {row.gap_high - row.gap:.3f}, {noise}" if rank else ""
            interval = f"{row.auc_low:.3f} to {row.auc_high:.3f}"
            loss = "" if math.isnan(row.log_loss) else f"{row.log_loss:.3f}"
            body.append(f"  {row.method:18}{row.auc:.3f}  {interval}  {loss:8}{gap}".rstrip())
    scores = table[table.task == "score"]
    believed = scores.method[(scores.auc_low > 0.5) & ~scores.beyond_noise]
    advice = " or ".join(believed) or "none: the best score is within noise of guessing (AUC 0.5)"
    constant = summary["constant_log_loss"]
    body += [
        "",
        f"Log-loss:  lower is better, and one chance for everybody gets {constant:.3f}. A model's "
        "score is",
        f"{'':11}tested as the chance of a typical rater's approval, not as `probability`",
        f"Rank by:   {advice}",
    ]
    return _text(lines, body, summary)


def render_html(text: str, rows: "pd.DataFrame | None" = None, note: str = "") -> str:
    """A summary's text, and perhaps some entities' rows below it with a note, all escaped."""
    page = f'<pre style="white-space: pre-wrap">{html.escape(text)}</pre>'
    if rows is not None:
        rows = rows.assign(entity=[printable(entity) for entity in rows.entity])
        page += rows.to_html(index=False, border=0, float_format="{:.3f}".format)
        page += f"<p>{html.escape(note)}</p>"
    # The classes keep Jupyter from typesetting an id with dollar signs as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{page}</div>'


def printable(text: str, longest: int = 40) -> str:
    """A user's text on one line, with control characters escaped. A long one loses its middle."""
    if len(text) > longest:
        text = f"{text[: longest // 2]}…{text[1 - longest // 2 :]}"
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def _text(lines: dict[str, str], body: list[str], summary: dict[str, Any]) -> str:
    """The labelled lines, then the body, then the summary's warnings."""
    head = [f"{label + ':':<11}{line}" for label, line in lines.items()]
    warnings = [f"Warning:   {warning}" for warning in summary["warnings"]]
    return "\n".join(head + body + warnings) + "\n"


def _reading_lines(summary: dict[str, Any]) -> dict[str, str]:
    return {
        "Read": "{rows:,} rows about {entities:,} entities".format_map(summary)
        + (", raters and ratees apart" if summary["bipartite"] else "")
        + (", each in both directions" if summary["undirected"] else ""),
        "Columns": ", ".join(f"{field} = {name}" for field, name in summary["columns"].items()),
    }


def _verdict_lines(verdicts: dict[str, Any]) -> dict[str, str]:
    lines = {
        "Verdicts": "{good:,} good, {bad:,} bad, {undecided:,} undecided; the line is a chance of "
        "{line:.3f} that a rating is positive".format_map(verdicts)
    }
    if verdicts["worst"]:
        lines["Worst"] = f"\n{'':11}".join(
            f"'{printable(row['entity'])}' with {row['positive_received']:,} positive and "
            f"{row['negative_received']:,} negative ratings"
            for row in verdicts["worst"]
        )
    return lines


def _roles_lines(summary: dict[str, Any]) -> dict[str, str]:
    lines = {
        "Model": "roles, {sweeps} sweeps a start; reliable means an approval above "
        "{positive_share:.4f}".format_map(summary)
    }
    if trust := summary["trust"]:
        lines["Trusted"] = (
            "{trusted:,} entities; the mean weight of a rating is {weight:.3f}".format_map(trust)
        )
    return lines


def _two_class_lines(summary: dict[str, Any]) -> dict[str, str]:
    parameters = ", ".join(
        f"{name} = {summary[name]:.4f} ({'learnt' if name in summary['learnt'] else 'fixed'})"
        for name in ("p", "q")
        if summary[name] is not None
    )
    lines = {"Model": f"{summary['model']}, {parameters}"}
    if summary["table"]:
        lines["Positive"] = ", ".join(
            f"{rater} rates {ratee} {chance:.3f}"
            for rater, row in zip(("good", "bad"), summary["table"], strict=True)
            for ratee, chance in zip(("good", "bad"), row, strict=True)
        )
    outcome = "converged" if summary["converged"] else "did not converge"
    details = "in {sweeps:,} sweeps; Bethe free energy {free_energy:.2f}".format_map(summary)
    return lines | {"BP": f"{outcome} {details}"}


def _label_lines(scores: dict[str, Any]) -> list[str]:
    lines = [
        "Labels:    {labelled:,} entities scored, {absent:,} not in the ratings".format_map(scores),
        f"{'':11}{'':14}{'error':>7}{'AUC':>7}",
    ]
    for method, name in _METHODS.items():
        error, auc = scores[method]["error"], scores[method]["auc"]
        lines.append(f"{'':11}{name:14}{error:7.3f}{'none' if auc is None else f'{auc:.3f}':>7}")
    return lines
