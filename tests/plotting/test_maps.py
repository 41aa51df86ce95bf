"""Contours lie where they should, and phase maps close in on the boundary."""

import numpy as np
import pytest
from paper.toy import world

from repsys.plotting.maps import error_map, phase_map
from repsys.plotting.rows import section
from repsys.plotting.sheet import Sheet


def test_the_contour_is_where_the_error_begins_to_beat_trusting_everybody():
    (panel,) = Sheet().panels
    rows = world()["cavity_plane"]
    error_map(panel, rows.assign(error=1 - rows.q - (rows.p - 0.7) / 10), "p", "q")
    (path,) = panel.axes.collections[-1].get_paths()
    assert path.vertices[:, 0] == pytest.approx(0.75)  # a gain of 0.005


def test_a_phase_map_closes_in_and_hides_only_the_commonest_phase():
    (panel,) = Sheet().panels
    rows = section(world()["cavity_attack"], "p", "attack")
    phase_map(panel, rows, "p", "attack", world()["boundary_attack"])
    shown = rows.p.between(*panel.axes.get_xlim()) & rows.attack.between(*panel.axes.get_ylim())
    assert set(rows.phase[~shown]) == {"ferromagnetic"}
    assert np.mean(shown) < 0.2
