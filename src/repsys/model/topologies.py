"""The graph ensembles on offer, and which sizes each can have. Light to import.

To add one, write a module with a sampler and register a `Topology` here.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from repsys.errors import InputError

if TYPE_CHECKING:
    from repsys.arrays import Indices
    from repsys.model.randomness import Seeds


@dataclass(frozen=True)
class Topology:
    check: Callable[[int, float], None]
    sample: "Callable[[int, float, Seeds], Indices]"  # one edge list per seed: (graphs, edges, 2)
    degree: float | None = None  # set where the topology leaves no choice


def _check_random(n: int, degree: float) -> None:
    if degree > n - 1:
        raise InputError(f"no graph has degree {degree:g} on n = {n} nodes: the most is n - 1")
    if float(degree).is_integer() and n * degree % 2:
        raise InputError(f"no graph has degree {degree:g} on n = {n} nodes: n × degree is odd")


def _check_lattice(n: int, degree: float) -> None:
    if math.isqrt(n) ** 2 != n or n < 9:
        raise InputError(f"a square lattice needs n = 9, 16, 25, …, not n = {n}")


def _sample_random(n: int, degree: float, seeds: "Seeds") -> "Indices":
    from repsys.model.random_graph import random_graphs

    return random_graphs(n, degree, seeds)


def _lattice_sampler(periodic: bool) -> "Callable[[int, float, Seeds], Indices]":
    def sample(n: int, degree: float, seeds: "Seeds") -> "Indices":
        from repsys.model.lattice import square_lattice

        return square_lattice(math.isqrt(n), periodic)[None].repeat(len(seeds), axis=0)

    return sample


TOPOLOGIES = {
    "random": Topology(_check_random, _sample_random),
    "lattice": Topology(_check_lattice, _lattice_sampler(periodic=True), degree=4.0),
    "open-lattice": Topology(_check_lattice, _lattice_sampler(periodic=False), degree=4.0),
}


def check_graph(topology: str, n: int, degree: float) -> None:
    """Raise InputError unless such a graph exists."""
    if topology not in TOPOLOGIES:
        raise InputError(f"unknown topology {topology!r}: choose from {', '.join(TOPOLOGIES)}")
    TOPOLOGIES[topology].check(n, degree)
