"""The summary of an inference, as text for people."""

from typing import Any

_METHODS = {"bp": "BP", "majority": "majority", "mean_rating": "mean rating"}


def render_summary(summary: dict[str, Any]) -> str:
    columns = ", ".join(f"{role} = {column}" for role, column in summary["columns"].items())
    lines = {
        "Read": "{rows:,} rows about {entities:,} entities".format_map(summary)
        + (", each in both directions" if summary["undirected"] else ""),
        "Columns": columns,
        "Used": "{positive:,} positive and {negative:,} negative ratings".format_map(summary),
        "Set aside": "{self_ratings:,} self-ratings, {neutral:,} neutral, {repeated:,} repeats "
        "(averaged); {skipped_lines:,} comment, title or empty lines".format_map(summary),
        **_model(summary),
        "BP": ("converged" if summary["converged"] else "did not converge")
        + " in {sweeps:,} sweeps; Bethe free energy {free_energy:.2f}".format_map(summary),
    }
    text = [f"{label + ':':<11}{line}" for label, line in lines.items()]
    if summary["scores"]:
        text += _scores(summary["scores"])
    text += [f"Warning:   {warning}" for warning in summary["warnings"]]
    return "\n".join(text) + "\n"


def _model(summary: dict[str, Any]) -> dict[str, str]:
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
    return lines


def _scores(scores: dict[str, Any]) -> list[str]:
    lines = [
        "Labels:    {labelled:,} entities scored, {absent:,} not in the ratings".format_map(scores),
        f"{'':11}{'':12}{'error':>7}{'AUC':>7}",
    ]
    for method, name in _METHODS.items():
        error, auc = scores[method]["error"], scores[method]["auc"]
        lines.append(f"{'':11}{name:12}{error:7.3f}{'none' if auc is None else f'{auc:.3f}':>7}")
    return lines
