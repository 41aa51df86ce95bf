"""The graph ensembles on offer. To add one, write a file beside this and list it here.

A topology may import the rest of `model`, but not this list: adding to it must change no piece.
"""

from repsys.model.graphs import Topology
from repsys.support.registry import registry

TOPOLOGIES: dict[str, Topology] = registry(
    __name__,
    {
        "random": "random_graph:RANDOM",
        "lattice": "lattice:PERIODIC",
        "open-lattice": "lattice:OPEN",
        "erdos-renyi": "erdos_renyi:ERDOS_RENYI",
        "power-law": "power_law:POWER_LAW",
        "geometric": "geometric:GEOMETRIC",
        "small-world": "small_world:SMALL_WORLD",
    },
)
