"""The recorded places are those of the ink in the saved picture."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.image import imread
from paper.made_up import made_up_tables

from repsys.paper.figures.catalogue import FIGURES
from repsys.plotting import pointing
from repsys.plotting.maps import heatmap
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.pointing import locate, numbered
from repsys.plotting.saving import save
from repsys.plotting.style import Scale


def drawn(draw, tables, folder):
    """The layers, and a function that gives the picture's colour at a place."""
    layers = locate(save(draw, numbered(tables), [folder / "a.png"]))
    picture = imread(folder / "a.png")
    height, width = picture.shape[:2]
    return layers, lambda x, y: picture[int(y * height / 1e4), int(x * width / 1e4), :3]


def test_each_box_of_an_uneven_map_has_the_colour_of_its_row(tmp_path):
    def draw(rows):
        grid = PanelGrid()
        heatmap(grid.panels[0], rows[::-1], "p", "q", "error", Scale("viridis", 0, 1))
        return grid.finish("")

    table = made_up_tables()["simulate_plane"].query("p in (0.5, 0.58, 0.9) and q in (0.5, 0.7, 1)")
    table = table.assign(error=np.linspace(0, 1, 9))
    (layer,), colour = drawn(draw, [table], tmp_path)
    assert len(layer["points"]) == 9
    for (left, top, right, bottom), value, error, (row,) in layer["points"]:
        assert (value, error) == (table.error.iloc[row], table.error_se.iloc[row])
        for corner in ((left + 60, top + 60), (right - 60, bottom - 60)):
            assert colour(*corner) == pytest.approx(mpl.colormaps["viridis"](value)[:3], abs=0.01)


@pytest.mark.parametrize("x", ["max_sweeps", "topology"])
def test_points_lie_on_their_markers_along_logarithms_and_names(tmp_path, x):
    def draw(rows):
        grid = PanelGrid()
        (panel,) = grid.panels
        panel.points(rows, x, "error", color="red", markerfacecolor="red")
        panel.axes.set(yscale="log", ylim=(0.005, 0.5))
        if x == "max_sweeps":
            panel.log_x()
        return grid.finish("")

    along = {"max_sweeps": [1, 5, 100, 200], "topology": ["random", "lattice", "geometric", "a"]}
    table = made_up_tables()["simulate_sweeps"].iloc[[0] * 4]
    table = table.assign(**{x: along[x]}, error=[0.3, 0.01, 0.1, 0.9], error_se=0.0)
    (layer,), colour = drawn(draw, [table], tmp_path)
    assert [point[3] for point in layer["points"]] == [[0], [1], [2]]  # the last is out of view
    for box, *_ in layer["points"]:
        assert list(colour(*box[:2])) == [1, 0, 0]


def test_a_difference_leads_back_to_both_of_its_rows(tmp_path):
    draw, studies = FIGURES["extra_mixed_phase"]
    tables = [made_up_tables()[study] for study in studies]
    errors = np.concatenate([table.error for table in tables])
    layers, _ = drawn(draw, tables, tmp_path)
    assert {layer["name"] for layer in layers} == {"error above Bayes's"}
    for _, value, _, (row, other) in (point for layer in layers for point in layer["points"]):
        assert value == errors[row] - errors[other]


def test_a_figure_with_too_many_points_gets_none(monkeypatch):
    draw, (study,) = FIGURES["fig12_lattice"]
    figure = draw(*numbered([made_up_tables()[study]]))
    assert locate(figure)
    monkeypatch.setattr(pointing, "MOST_POINTS", 10)
    assert locate(figure) == []
