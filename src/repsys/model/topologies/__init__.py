"""The graph ensembles on offer. To add one, write a file beside this and register it here."""

from repsys.model.graphs import Topology
from repsys.model.topologies import erdos_renyi, lattice, random_graph

TOPOLOGIES: dict[str, Topology] = {
    "random": random_graph.RANDOM,
    "lattice": lattice.PERIODIC,
    "open-lattice": lattice.OPEN,
    "erdos-renyi": erdos_renyi.ERDOS_RENYI,
}
