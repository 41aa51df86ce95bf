"""One rating network in plain arrays, as users' own functions see it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from repsys.model.instance import Instance
from repsys.model.records import Planted
from repsys.support.arrays import Integers

if TYPE_CHECKING:  # No result depends on this.
    import networkx as nx
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Entities 0 … n − 1 and their ratings, with an entry for each direction of an edge.

    Entries 2k and 2k + 1 are the two directions of edge k.
    """

    n: int
    rater: Integers
    ratee: Integers
    rating: Integers  # +1 or −1
    reputation: Integers | None = None  # by entity: +1 if reliable, else −1; a method gets None
    # How `repsys.plant` made it, and the seed that `simulate` would give a method.
    _planted: Planted | None = field(default=None, kw_only=True)
    _seed: int = field(default=0, kw_only=True)

    def __repr__(self) -> str:  # No result depends on this.
        text = f"Network of {self.n:,} entities and {len(self.rating):,} ratings"
        if self.reputation is not None:
            text += f"; {np.count_nonzero(self.reputation < 0):,} entities are unreliable"
        return f"<{text}>"

    def to_frame(self) -> "pd.DataFrame":  # No result depends on this.
        """The ratings as a table of rater, ratee and rating, which `repsys.infer` reads."""
        import pandas as pd

        return pd.DataFrame({"rater": self.rater, "ratee": self.ratee, "rating": self.rating})

    def to_networkx(self) -> "nx.DiGraph":  # No result depends on this.
        """A directed graph, whose edges have a `rating` and whose nodes have a `reputation`."""
        import networkx as nx

        graph = nx.empty_graph(self.n, nx.DiGraph)
        arcs = np.column_stack([self.rater, self.ratee, self.rating]).tolist()
        graph.add_weighted_edges_from(arcs, weight="rating")
        if self.reputation is not None:
            nx.set_node_attributes(graph, dict(enumerate(self.reputation.tolist())), "reputation")
        return graph


def network_of(batch: Instance, run: int, with_reputation: bool) -> Network:
    """One instance of a batch, in arrays of its own."""
    edges = np.count_nonzero(batch.ratings[run])  # The padding comes last.
    pairs = batch.pairs[run, :edges].astype(np.int64)
    replies = batch.ratings if batch.replies is None else batch.replies
    ratings = np.column_stack([batch.ratings[run, :edges], replies[run, :edges]]).astype(np.int64)
    truth = batch.reputations[run].astype(np.int64)
    return Network(
        len(truth),
        pairs.flatten(),
        pairs[:, ::-1].flatten(),
        ratings.ravel(),
        truth if with_reputation else None,
    )
