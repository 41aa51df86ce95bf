"""The table of praise from which the methods `learnt` and `sbm` start EM with two classes."""

import numpy as np

from repsys.compiled.jit import bare_kernel
from repsys.inference.constants import EM_START_P
from repsys.inference.general.graph import Graph
from repsys.support.arrays import Floats


def first_praise(is_directed: bool) -> Floats:
    """The table from which EM starts. Under an adversary, the unreliable toss coins in it."""
    honest = (EM_START_P, 1 - EM_START_P)
    return np.array([honest, (0.5, 0.5) if is_directed else honest[::-1]])


@bare_kernel
def is_mostly_negative(graph: Graph) -> bool:
    """Whether negative ratings outnumber positive ones by four standard errors.

    In the paper's model the mean rating is (2p − 1)(2q − 1)², so this shows that p < ½. EM must
    then start below ½, as it does not find its way there.
    """
    total = 0
    for slot in graph.edges:
        total += 1 if graph.kinds[slot] else -1
    return bool(total < -4 * graph.edges.size**0.5)
