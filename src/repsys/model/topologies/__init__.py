"""The graph ensembles on offer. To add one, write a file beside this and register it here."""

from repsys.model.graphs import Topology
from repsys.model.topologies import (
    erdos_renyi,
    geometric,
    lattice,
    power_law,
    random_graph,
    small_world,
)

TOPOLOGIES: dict[str, Topology] = {
    "random": random_graph.RANDOM,
    "lattice": lattice.PERIODIC,
    "open-lattice": lattice.OPEN,
    "erdos-renyi": erdos_renyi.ERDOS_RENYI,
    "power-law": power_law.POWER_LAW,
    "geometric": geometric.GEOMETRIC,
    "small-world": small_world.SMALL_WORLD,
}
