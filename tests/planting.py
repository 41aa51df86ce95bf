"""Planted instances from keywords, for tests."""

from repsys.model import instance
from repsys.model.adversaries import ADVERSARIES
from repsys.model.records import Planted
from repsys.model.topologies import TOPOLOGIES


def planted(p, q, n, degree=3.0, topology="random", adversary=None, **rest):
    strategy = ADVERSARIES.get(adversary)
    return Planted(p, q, n, float(degree), TOPOLOGIES[topology], adversary=strategy, **rest)


def plant(*, seed, **keywords):
    return instance.plant(planted(**keywords), seed)
