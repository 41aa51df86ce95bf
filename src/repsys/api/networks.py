"""Planting one network, and running a method on it."""

from dataclasses import replace
from typing import Any

import numpy as np

from repsys.api.cells import cell_from
from repsys.cells.simulate import Simulate
from repsys.model.instance import Instance, plant_batches
from repsys.model.network import Network, network_of
from repsys.model.topologies.given import given
from repsys.support.arrays import Floats
from repsys.support.errors import InputError

_TINY = {"n": 4, "degree": 3}  # a graph that every method accepts


def plant(cell: Simulate) -> Network:
    planted, _, run = cell.records()
    batch = next(plant_batches(planted, run._replace(runs=1)))
    assert batch.seeds is not None
    return replace(network_of(batch, 0, True), _planted=planted, _seed=int(batch.seeds[0]))


def solve(network: Network, parameters: dict[str, Any]) -> Floats:
    if not isinstance(network, Network):
        raise InputError(
            f"network: should come from repsys.plant, and not be a {type(network).__name__}; "
            "repsys.infer takes ratings of your own"
        )
    planted = network._planted
    truth = {"p": planted.p, "q": planted.q} if planted else {"p": 0.5, "q": 0.5}
    # A cell validates the method and its options. Its own graph is never planted.
    cell = cell_from("simulate", truth | _TINY | parameters)
    method, (stand_in, assumed, run) = cell.chosen_method(), cell.records()
    if planted is None and method.is_told:
        raise InputError(f"the method {cell.method} needs a network from repsys.plant")
    lacks_assumptions = None in (parameters.get("p_hat"), parameters.get("q_hat"))
    if planted is None and method.assumes and lacks_assumptions:
        raise InputError(f"give p_hat and q_hat to the method {cell.method}: this network has none")

    batch = _as_batch(network)
    planted = (planted or stand_in)._replace(
        n=network.n, degree=len(network.rating) / network.n, topology=given(batch.pairs[0])
    )
    try:
        method.check(planted)
    except InputError as error:
        raise InputError(f"the method {cell.method} cannot run here: {error}") from None
    found = method.infer(batch, planted, assumed, run)
    are_odds = found.even == 1
    return np.log(found.scores[0]) if are_odds else found.scores[0]


def _as_batch(network: Network) -> Instance:
    """The network as a batch of one instance. A user may have edited its arrays."""
    rater, ratee, rating = map(np.asarray, (network.rater, network.ratee, network.rating))
    is_paired = (
        rater.shape == ratee.shape == rating.shape and rater.ndim == 1 and not rater.size % 2
    )
    if not (is_paired and np.array_equal(rater.reshape(-1, 2), ratee.reshape(-1, 2)[:, ::-1])):
        raise InputError("network: entries 2k and 2k + 1 must be the two directions of one edge")
    if not ((rater >= 0) & (rater < network.n) & (rater != ratee)).all():
        raise InputError(f"network: each rating must join two entities from 0 to {network.n - 1}")
    if (abs(rating) != 1).any():
        raise InputError("network: every rating must be +1 or −1")
    forth, back = np.ascontiguousarray(rating.reshape(-1, 2).T[:, None], np.int8)
    is_directed = (forth != back).any() or (network._planted and network._planted.adversary)
    truth = np.zeros(network.n) if network.reputation is None else network.reputation
    return Instance(
        rater.reshape(1, -1, 2).astype(np.uint32),
        forth,
        np.array([truth], np.int8),
        back if is_directed else None,
        seeds=np.array([network._seed], np.uint64),
    )
