"""The plot of a table whose rows a user has chosen."""

import itertools

import numpy as np
import pandas as pd
import pytest

from repsys import InputError
from repsys.cells import KINDS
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
    rows.attrs = {"study": "probe"}
    for folder in "ab":
        caption = save(
            plot_study, [rows], [tmp_path / folder / name for name in ("x.pdf", "x.png")]
        )
    assert caption.startswith("The study probe. Settings: p = 0.6, 0.7 and 0.8; q = 0.6;")
    for name, magic in (("x.pdf", b"%PDF"), ("x.png", b"\x89PNG")):
        first, second = ((tmp_path / folder / name).read_bytes() for folder in "ab")
        assert first.startswith(magic)
        assert first == second
