"""Methods past the paper's BP: in the mixed phase, and among noisy nodes."""

from repsys.plotting.panel import method_of, nested_series, series
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import alike, cross_section, with_gap
from repsys.plotting.style import GREY
from repsys.plotting.types import Figure, Table


def mixed_phase(references: Table, reinforced: Table, surveys: Table) -> Figure:
    grid = PanelGrid("ab", size=(7.2, 3.2))
    grid.panels[1].axes.sharey(grid.panels[0].axes)
    studies = {"reinforcement": reinforced, "parisi": surveys}
    for panel, (x, table) in zip(grid.panels, studies.items(), strict=True):
        rows = cross_section(table, x)
        like = cross_section(alike(references, rows, "method", x), "method")
        bayes, others = like[like.method == "aware"], like[like.method != "aware"]
        if bayes.empty:
            panel.leave_out("aware BP, whose error would be subtracted")
        else:
            rows, others = (_above(bayes, cells, x) for cells in (rows, others))
            panel.axes.axhline(0, color=GREY, linewidth=0.6)
        for curve, look in series(rows, "method"):
            panel.curve(curve, x, "error", **look)
        for row, look in series(others, "method"):
            panel.level(row, "error", color=look["color"], label=look["label"], linestyle="--")
        panel.name_y("error ε" if bayes.empty else "error above Bayes's")
        panel.axes.margins(y=0.16)
        panel.legend("upper center", ncols=3, columnspacing=1, handlelength=1.5, handletextpad=0.4)
        panel.title(method_of(cross_section(table, x)), "degree", "n")
    if reinforced.reinforcement.min() > 0:
        grid.panels[0].log_x()
    return grid.finish(
        "Other methods where BP assumes the signal level p̂. Bayes's error is taken as that of BP "
        "at the true parameters. The best γ and the best m are chosen here "
        "knowing the truth: no rule is known that finds them from the ratings.",
        heading="",
    )


def _above(bayes: Table, rows: Table, x: str) -> Table:
    """The rows, with Bayes's error subtracted from theirs."""
    rows = with_gap(rows, bayes, "error", "method", x)
    return rows.assign(error=rows.gap, error_se=rows.gap_se)


def noisy_nodes(table: Table) -> Figure:
    grid = PanelGrid("ab", size=(7.2, 3.2))
    error, found = grid.panels
    for rows, look in nested_series(
        cross_section(table, "degree", "method", "attack"), "degree", "method"
    ):
        error.curve(rows, "attack", "error", **look)
        if "noisy_auc" in rows.columns and rows.noisy_auc.notna().any():
            found.curve(rows, "attack", "noisy_auc", **look)
    error.axes.set_ylim(0, None)
    found.axes.set_ylim(0.48, 1.02)
    found.axes.axhline(0.5, color=GREY, linestyle=":", linewidth=0.9)
    found.explain("chance", color=GREY, linestyle=":")
    error.legend("upper left")
    found.legend("lower left", borderaxespad=1)
    error.title("Judging reputations", "attack_model", "n")
    found.title("Finding the noisy nodes", "attack_model", "n")
    return grid.finish(
        "A share f of the ratings is noise. Aware BP knows that share, but not which ratings. "
        "(a) The error. (b) How well each node's inferred chance of being noisy ranks the noisy "
        "ones above the others.",
        heading="",
    )
