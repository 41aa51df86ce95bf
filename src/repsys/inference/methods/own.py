"""A user's function `f(network)` as a method."""

from functools import partial
from typing import Any

import numpy as np

from repsys.inference.method import Estimates, Method, empty_estimates
from repsys.model.instance import Instance
from repsys.model.network import network_of
from repsys.model.own_function import OwnFunction
from repsys.model.records import Assumed, Planted, Run


def own_method(function: OwnFunction) -> Method:
    assumes = not set(function.arguments).isdisjoint(Assumed._fields)
    return Method(__name__, partial(_infer, function), assumes=assumes)


def _infer(
    function: OwnFunction, batch: Instance, planted: Planted, assumed: Assumed, run: Run
) -> Estimates:
    """The function reports no sweeps, so `iterations` and `converged` are undefined."""
    assert batch.seeds is not None
    found, n = empty_estimates(batch), planted.n
    undefined: Any = np.full(len(batch.seeds), np.nan)
    found = found._replace(iterations=undefined, converged=undefined)
    for number, seed in enumerate(batch.seeds):
        offered = assumed._asdict() | {"rng": np.random.default_rng(seed)}
        wanted = {name: value for name, value in offered.items() if name in function.arguments}
        scores = function.call(network_of(batch, number, with_reputation=False), **wanted)
        found.scores[number] = function.numbers(scores, (n,), f"a score for each of {n} entities")
    return found
