"""Contours lie where they should, and phase maps close in on the boundary."""

import numpy as np
import pytest
from paper.made_up import made_up_tables

from repsys.paper.figures.catalogue import FIGURES
from repsys.plotting.maps import error_map, phase_map
from repsys.plotting.panel_grid import PanelGrid
from repsys.plotting.rows import cross_section
from repsys.plotting.style import our_style


def test_the_contour_is_where_the_error_begins_to_beat_trusting_everybody():
    (panel,) = PanelGrid().panels
    rows = made_up_tables()["cavity_plane"]
    error_map(panel, rows.assign(error=1 - rows.q - (rows.p - 0.7) / 10), "p", "q")
    (path,) = panel.axes.collections[-1].get_paths()
    assert path.vertices[:, 0] == pytest.approx(0.75)  # a gain of 0.005


def test_a_phase_map_closes_in_and_hides_only_the_commonest_phase():
    (panel,) = PanelGrid().panels
    rows = cross_section(made_up_tables()["cavity_attack"], "p", "attack")
    phase_map(panel, rows, "p", "attack", made_up_tables()["boundary_attack"])
    shown = rows.p.between(*panel.axes.get_xlim()) & rows.attack.between(*panel.axes.get_ylim())
    assert set(rows.phase[~shown]) == {"ferromagnetic"}
    assert np.mean(shown) < 0.2


@pytest.mark.parametrize("name", ["fig05_simulated_plane", "fig14_attack"])
def test_a_map_s_legend_lies_below_its_axis_and_inside_the_figure(name):
    draw, studies = FIGURES[name]
    with our_style():
        figure = draw(*(made_up_tables()[study] for study in studies))
        figure.draw_without_rendering()
    with_legend = [axes for axes in figure.axes if axes.get_legend()]
    assert with_legend
    for axes in with_legend:
        box = axes.get_legend().get_window_extent()
        assert 0 <= box.y0 < box.y1 <= axes.xaxis.label.get_window_extent().y0
