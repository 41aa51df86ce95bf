import numpy as np
import pytest
from planting import planted

from repsys.model.graphs import degrees_of
from repsys.model.hubs import chances_of_being_reliable
from repsys.model.instance import rate
from repsys.model.randomness import spawn


def test_the_chances_are_the_frequencies_of_planting():
    model = planted(0.9, 0.7, 30, topology="power-law", unreliable_hubs=True)
    seeds = spawn(np.uint64(0), 0, 4000)
    graph = model.topology.sample(30, 3.0, seeds[:1])
    reputations = rate(model, graph.repeat(len(seeds), axis=0), seeds).reputations
    chances = chances_of_being_reliable(degrees_of(graph, 30), 0.7)[0]
    assert np.ptp(chances) > 0.9
    assert chances == pytest.approx((reputations > 0).mean(axis=0), abs=4 * 0.5 / 4000**0.5)
