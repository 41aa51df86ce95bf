"""A user's function `f(n, degree, rng)` as a topology."""

from collections.abc import Iterable
from functools import partial

import numpy as np

from repsys.model.graphs import Topology, one_by_one
from repsys.model.own_function import OwnFunction


def own_topology(function: OwnFunction) -> Topology:
    return Topology(__name__, one_by_one(partial(_draw, function)))


def _draw(function: OwnFunction, n: int, degree: float, seed: np.uint64) -> np.ndarray:
    """Call the function, and turn what it returns into an edge list of shape (edges, 2)."""
    drawn = function.call(
        n, int(degree) if degree.is_integer() else degree, np.random.default_rng(seed)
    )
    if hasattr(drawn, "edges") and hasattr(drawn, "nodes"):  # a networkx graph
        if len(drawn) != n:  # No result depends on this.
            function.refuse(f"returned a graph of {len(drawn)} nodes, where n is {n}")
        nodes = range(n) if set(drawn) == set(range(n)) else drawn
        numbers = {node: number for number, node in enumerate(nodes)}
        drawn = [(numbers[one], numbers[other]) for one, other in drawn.edges()]
    if isinstance(drawn, Iterable) and not hasattr(drawn, "shape"):
        drawn = list(drawn) or np.empty((0, 2))
    pairs = function.numbers(drawn, (-1, 2), "pairs of nodes, or a networkx graph")
    strangers = pairs[(pairs < 0) | (pairs >= n) | (pairs != np.floor(pairs))]
    if strangers.size:  # No result depends on this.
        function.refuse(f"returned the node {strangers[0]}, but nodes run from 0 to {n - 1}")
    return pairs
