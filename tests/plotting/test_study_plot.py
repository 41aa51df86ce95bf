"""The plot of a table whose rows a user has chosen."""

import itertools

import numpy as np
import pandas as pd
import pytest

from repsys import InputError
from repsys.cells import KINDS
from repsys.plotting.rows import cross_section
from repsys.plotting.saving import save
from repsys.plotting.study_plot import plot_study


def table(kind="simulate", **axes):
    axes = {"p": [0.6, 0.7, 0.8], "q": [0.6]} | axes
    cells = [dict(zip(axes, row, strict=True)) for row in itertools.product(*axes.values())]
    rows = pd.DataFrame(KINDS[kind](**cell).parameters() for cell in cells)
    return rows.assign(**dict.fromkeys(KINDS[kind].plotted, np.linspace(0.1, 0.4, len(rows))))


def panels(figure):
    return [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]


def curves(axes):
    """The heights of each curve, by its entry in the legend."""
    heights = [container.lines[0].get_ydata().tolist() for container in axes.containers]
    names = [text.get_text() for text in axes.get_legend().get_texts()]
    return dict(zip(names, heights, strict=True))


def test_axes_past_the_second_become_panels_and_no_row_is_lost():
    rows = table(q=[0.6, 0.7], n=[100, 200], seed=[1, 2])
    errors = [axes for axes in panels(plot_study(rows)) if "error" in axes.get_ylabel()]
    drawn = [height for axes in errors for curve in curves(axes).values() for height in curve]
    assert sorted(drawn) == rows.error.tolist()
    assert errors[-1].get_title().endswith("$n$ = 200, seed = 2")


def test_a_degree_or_size_that_the_network_sets_is_no_axis():
    lattices = table(topology=["random", "lattice"])
    error, _ = panels(plot_study(lattices))
    assert list(curves(error)) == ["random graph", "periodic lattice, $c$ = 4"]
    error, _ = panels(plot_study(lattices[lattices.p == 0.7]))
    assert error.get_xlabel() == "topology"

    graphs = [table().assign(topology="file", graph=f"{n}.csv", n=n, degree=n / 4) for n in (8, 12)]
    error, _ = panels(plot_study(pd.concat(graphs)))
    assert [name.partition(",")[0] for name in curves(error)] == ["graph: 8.csv", "graph: 12.csv"]

    assert len(panels(plot_study(table(topology=["random", "geometric"], degree=[3, 4])))) == 4


def test_two_long_axes_make_maps_on_one_scale():
    grid = np.linspace(0.6, 0.9, 7)
    figure = plot_study(table("spectrum", p=grid, q=grid, n=[100, 200]))
    first, second = (axes.collections[0] for axes in panels(figure))
    assert first.get_array().shape == (7, 7)
    assert first.get_clim() == second.get_clim()


def test_the_columns_decide_and_not_stale_attributes():
    rows = table(q=[0.6, 0.7], n=[100, 200])
    rows.attrs = {"kind": "cavity", "axes": ["q", "solver"], "plotted": ["rho"]}
    figure = plot_study(rows[rows.q == 0.7])
    assert list(curves(figure.axes[0])) == ["$n$ = 100", "$n$ = 200"]
    assert "$q$ = 0.7" in figure.get_suptitle()


def test_joined_sweeps_stay_apart_where_their_parameters_differ():
    first = table()
    joined = pd.concat([first, first, table(p=[0.9, 1.0], n=[400])])
    found = curves(plot_study(joined).axes[0])
    assert {name: len(heights) for name, heights in found.items()} == {
        "$n$ = 100": 3,
        "$n$ = 400": 2,
    }


def test_an_assumption_that_follows_the_truth_is_one_curve():
    found = curves(plot_study(pd.concat([table(), table(p_hat=[0.95])])).axes[0])
    assert list(found) == [r"$\hat{p}$ = $p$", r"$\hat{p}$ = 0.95"]


def test_rows_from_before_a_parameter_existed_are_at_its_default():
    joined = pd.concat([table().drop(columns="attack"), table(attack=[0.2])])
    assert list(curves(plot_study(joined).axes[0])) == ["$f$ = 0", "$f$ = 0.2"]


def test_joined_kinds_get_panels_of_their_own():
    figure = plot_study(pd.concat([table(), table("cavity")]))
    labels = sorted(axes.get_ylabel().split()[0] for axes in figure.axes)
    assert labels == ["decay", "error", "error", "iterations"]


def test_names_make_an_axis_of_unjoined_points():
    rows = table(p=[0.8], topology=["random", "lattice"], degree=[4])
    (line,) = plot_study(rows).axes[0].lines
    assert list(line.get_xdata()) == ["random graph", "periodic lattice"]
    assert line.get_linestyle() == "None"


def test_a_search_that_found_no_boundary_is_not_drawn_as_one():
    rows = table("boundary", along=["p_hat"]).assign(found=[True, False, True])
    assert list(plot_study(rows).axes[0].lines[0].get_xdata()) == [0.6, 0.8]
    assert not plot_study(rows.assign(found=False)).axes[0].lines


def test_a_few_columns_and_a_single_row_are_enough():
    (axes,) = plot_study(table()[["p", "error"]].head(1)).axes
    assert list(axes.lines[0].get_ydata()) == [0.1]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda rows: rows.head(0), "nothing to plot"),
        (lambda rows: rows[["p", "q"]], "nothing to plot"),
        (lambda rows: rows.drop(columns="n"), "no parameter tells apart"),
    ],
)
def test_a_table_that_cannot_be_drawn_is_refused(spoil, message):
    with pytest.raises(InputError, match=message):
        plot_study(spoil(table(n=[100, 200])))


def test_saving_gives_the_caption_and_the_same_bytes_each_time(tmp_path):
    rows = table("spectrum").assign(topology=r"$\nonsense{$ \$")  # a user's text stays text
    for folder in "ab":
        caption = save(
            plot_study, [rows], [tmp_path / folder / name for name in ("x.pdf", "x.png")]
        ).get_label()
    assert caption.startswith("The spectral radius R, by signal level p. Settings: p = 0.6, 0.7 ")
    for name, magic in (("x.pdf", b"%PDF"), ("x.png", b"\x89PNG")):
        first, second = ((tmp_path / folder / name).read_bytes() for folder in "ab")
        assert first.startswith(magic)
        assert first == second


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def dashed(axes):
    """The heights of each curve of the majority rule."""
    return [line.get_ydata().tolist() for line in axes.lines if line.get_marker() == "s"]


def test_the_majority_rule_is_drawn_once_beside_the_methods_in_each_panel():
    rows = table(q=[0.6, 0.7], method=["bp", "aware"])
    errors = plot_study(rows.assign(majority_error=rows.q - rows.p / 2)).axes[::2]
    for axes, q in zip(errors, (0.6, 0.7), strict=True):
        assert legend(axes) == ["BP", "aware BP", "majority rule"]
        assert dashed(axes)[-1] == pytest.approx([q - 0.3, q - 0.35, q - 0.4])
        assert len(dashed(axes)) == 1


def test_curves_with_majority_rules_of_their_own_get_one_each():
    rows = table(q=[0.6, 0.7])
    axes = plot_study(rows.assign(majority_error=1 - rows.q)).axes[0]
    drawn = {line.get_color(): line.get_ydata()[0] for line in axes.lines[-2:]}
    colours = [container.lines[0].get_color() for container in axes.containers]
    assert drawn == pytest.approx(dict(zip(colours, [0.4, 0.3], strict=True)))


def test_slanted_names_end_at_their_ticks():
    names = ["random", "lattice", "small-world"]
    ticks = plot_study(table(p=[0.8], topology=names, degree=[4])).axes[0].get_xticklabels()
    assert [(tick.get_rotation(), tick.get_ha()) for tick in ticks] == [(30, "right")] * 3
    assert ticks[1].get_text() == "periodic lattice"


@pytest.mark.parametrize("column", ["method", "topology"])
def test_own_functions_go_by_their_plain_names_and_look_different(column):
    given = ["mine.py:votes", "f", r"C:\a$b$.py:_p", "a.py:twin", "b.py:twin", "γ", "q"]
    rows = pd.concat([table(), *(table().assign(**{column: name}) for name in given)])
    figure = plot_study(rows)
    shown = [text.strip() for text in legend(figure.axes[0])[1:]]
    assert shown == ["votes", "f", "_p", "twin (a.py)", "twin (b.py)", "γ", "q"]
    lines = [container.lines[0] for container in figure.axes[0].containers]
    assert len({line.get_color() for line in lines}) == len(lines)
    assert len({line.get_marker() for line in lines}) == len(lines)
    assert "votes, f, _p" in figure.get_label()


def test_a_title_keeps_a_function_s_name_as_it_is():
    assert plot_study(table().assign(method="mine.py:votes")).get_suptitle().startswith("votes, ")


def with_option(*choices, p=(0.6, 0.7, 0.8)):
    """BP, and a user's method at each value of its option `how`. It counts no iterations."""
    own = [
        table(p=p).assign(method="mine.py:votes", how=choice, error=k / 100, iterations=np.nan)
        for k, choice in enumerate(choices)
    ]
    return pd.concat([table(p=p), *own])


@pytest.mark.parametrize(
    ("choices", "phrase"),
    [((1, 2), "how = 2"), ((True, False), "how = no"), (("soft", "$hard"), r"ow: \$hard")],
)
def test_an_own_option_is_an_axis_with_bp_in_each_of_its_panels(choices, phrase):
    rows = with_option(*choices)
    figure = plot_study(rows.assign(computed_later=np.arange(len(rows))))
    figure.draw_without_rendering()
    errors = figure.axes[::2]
    bp = table().error.tolist()
    assert [curves(axes) for axes in errors] == [
        {"BP": bp, "votes": [height] * 3} for height in (0, 0.01)
    ]
    assert phrase in errors[1].get_title()
    assert "computed" not in figure.get_label()


def test_an_own_option_can_lie_along_x_or_be_held():
    axes = plot_study(with_option(1, 2, 3, p=[0.8])).axes[0]
    assert axes.get_xlabel() == "how"
    assert curves(axes) == {"BP": [0.1] * 3, "votes": [0, 0.01, 0.02]}
    assert "how = 5" in plot_study(with_option(5)).axes[0].get_title()


def test_a_cross_section_holds_an_own_option_and_keeps_the_rows_without_it():
    rows = cross_section(with_option(1, 2), "method", "p", how=2)
    assert sorted(rows.method) == ["bp"] * 3 + ["mine.py:votes"] * 3
    assert set(rows.how.dropna()) == {2}
