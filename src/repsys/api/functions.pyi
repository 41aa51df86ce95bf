# `make generated` writes this file, so that editors can show the keywords of functions.py.
from typing import Any

import pandas as pd

from repsys.model.network import Network
from repsys.support.arrays import Floats

def simulate(
    p: float,
    q: float,
    *,
    p_hat: Any = None,
    q_hat: Any = None,
    degree: Any = 3.0,
    n: Any = 100,
    topology: Any = "random",
    mixing: Any = 1.0,
    attack: Any = 0.0,
    attack_model: Any = "nodes",
    runs: Any = 3000,
    max_sweeps: Any = 100,
    tolerance: Any = 1e-07,
    seed: Any = 1,
    graph: Any = None,
    graph_columns: Any = None,
    graph_skip_lines: Any = None,
    graph_delimiter: Any = None,
    graph_encoding: Any = None,
    graph_sheet: Any = None,
    graph_bipartite: Any = None,
    adversary: Any = "none",
    praise_good: Any = None,
    praise_bad: Any = None,
    unreliable: Any = "random",
    method: Any = "bp",
    damping: Any = 0.0,
    loss: Any = 0.0,
    bits: Any = None,
    reinforcement: Any = 0.1,
    parisi: Any = -1.0,
    trusted: Any = 0.01,
    **options_of_your_functions: Any,
) -> dict[str, Any]:
    """The errors of a method and of the majority rule on planted networks, as a table's row."""

def cavity(
    p: float,
    q: float,
    *,
    p_hat: Any = None,
    q_hat: Any = None,
    degree: Any = 3.0,
    attack: Any = 0.0,
    attack_model: Any = "edges",
    start: Any = "random",
    steps: Any = 5000,
    bins: Any = 512,
    solver: Any = "population",
    population: Any = 10000,
    delta: Any = 0.0001,
    seed: Any = 1,
    topology: Any = "random",
    mixing: Any = 1.0,
    adversary: Any = "none",
    praise_good: Any = None,
    praise_bad: Any = None,
    method: Any = "bp",
) -> dict[str, Any]:
    """The replica-symmetric theory of an infinite network, as a table's row."""

def spectrum(
    p: float,
    q: float,
    *,
    p_hat: Any = None,
    q_hat: Any = None,
    degree: Any = 3.0,
    n: Any = 100,
    topology: Any = "random",
    attack: Any = 0.0,
    attack_model: Any = "nodes",
    runs: Any = 2500,
    max_sweeps: Any = 100,
    tolerance: Any = 1e-07,
    seed: Any = 1,
) -> dict[str, Any]:
    """The mean spectral radius of BP's Jacobian, as a table's row."""

def boundary(
    p: float,
    q: float,
    *,
    p_hat: Any = None,
    q_hat: Any = None,
    degree: Any = 3.0,
    attack: Any = 0.0,
    attack_model: Any = "edges",
    start: Any = "random",
    steps: Any = 5000,
    bins: Any = 512,
    along: Any,
    until: Any = 1.0,
) -> dict[str, Any]:
    """The place of a phase boundary, as a table's row."""

def learn(
    p: float,
    q: float,
    *,
    p_hat: Any = None,
    q_hat: Any = None,
    degree: Any = 3.0,
    n: Any = 5000,
    runs: Any = 10,
    seed: Any = 1,
) -> dict[str, Any]:
    """What EM gains over wrong parameters on planted networks, as a table's row."""

def plant(
    p: float,
    q: float,
    *,
    degree: Any = 3.0,
    n: Any = 100,
    topology: Any = "random",
    mixing: Any = 1.0,
    attack: Any = 0.0,
    attack_model: Any = "nodes",
    seed: Any = 1,
    graph: Any = None,
    graph_columns: Any = None,
    graph_skip_lines: Any = None,
    graph_delimiter: Any = None,
    graph_encoding: Any = None,
    graph_sheet: Any = None,
    graph_bipartite: Any = None,
    adversary: Any = "none",
    praise_good: Any = None,
    praise_bad: Any = None,
    unreliable: Any = "random",
    **options_of_your_functions: Any,
) -> Network:
    """One network with its true reputations: the first on which `simulate` would run."""

def solve(
    network: Network,
    *,
    p_hat: Any = None,
    q_hat: Any = None,
    max_sweeps: Any = 100,
    tolerance: Any = 1e-07,
    method: Any = "bp",
    damping: Any = 0.0,
    loss: Any = 0.0,
    bits: Any = None,
    reinforcement: Any = 0.1,
    parisi: Any = -1.0,
    trusted: Any = 0.01,
    **options_of_your_functions: Any,
) -> Floats:
    """Each entity's score, which is positive for the reliable. BP's scores are log odds."""

def fields(
    p: float,
    q: float,
    *,
    p_hat: Any = None,
    q_hat: Any = None,
    degree: Any = 3.0,
    attack: Any = 0.0,
    attack_model: Any = "edges",
    start: Any = "random",
    steps: Any = 5000,
    bins: Any = 512,
    topology: Any = "random",
    mixing: Any = 1.0,
    adversary: Any = "none",
    praise_good: Any = None,
    praise_bad: Any = None,
    method: Any = "bp",
) -> pd.DataFrame:
    """The theory's distribution of the effective field, as the log odds 2βĥ that `solve` gives."""
