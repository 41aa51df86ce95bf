"""Planted ratings, whose true reputations are known."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from repsys.cells.simulate import PLANTING, Simulate
from repsys.cells.user_input import attach, kind_for
from repsys.model.instance import plant_batches
from repsys.model.network import network_of
from repsys.model.records import Planted, Run
from repsys.model.topologies.random_graph import RANDOM
from repsys.ratings.options import GenerateOptions
from repsys.support.notes import warn
from repsys.support.validation import refuse_unknown_keys, validate


def generate(
    *,
    n: int = 1000,
    p: float = 0.9,
    q: float = 0.7,
    degree: float = 3.0,
    seed: int = 0,
    **planting: Any,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Ratings (rater, ratee, rating) from the paper's model, and labels (entity, label).

    Neighbours give each other the same rating, so each pair has two rows, and `infer` needs no
    option to recover p and q. Further keywords are those of `repsys.plant`, such as topology,
    graph, adversary or attack.
    """
    # A graph or a lattice sets its own size or degree, which our defaults must not contradict. So
    # they are left out, and `is` tells them from an equal number that the caller wrote.
    defaults: Any = generate.__kwdefaults__
    own = {"n": n, "p": p, "q": q, "degree": degree, "seed": seed}
    given = {name: value for name, value in own.items() if value is not defaults[name]}
    ratings, labels, notes = planted_tables(given | planting)
    warn(notes)
    return ratings, labels


def planted_tables(
    parameters: dict[str, Any], place: Callable[[str], str] = str
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The ratings, the labels, and any notes on the input, from the parameters that were given."""
    given = {name: value for name, value in parameters.items() if value is not None}
    own = {name: given.pop(name) for name in GenerateOptions.model_fields if name in given}
    if given:
        cell = _cell(own, given, place)
        planted, graph, notes = cell.planted(), cell.given_graph(), cell.notes()
        seed = validate(GenerateOptions, {"seed": own.get("seed", 0)}, place).seed
    else:  # The paper's graphs may be sparser and larger here than those of a cell.
        settings = validate(GenerateOptions, own, place)
        planted = Planted(settings.p, settings.q, settings.n, settings.degree, RANDOM)
        graph, notes, seed = None, [], settings.seed
    network = network_of(next(plant_batches(planted, Run(1, seed))), 0, with_reputation=True)
    # In a bipartite graph one id may stand for two entities, which then need their numbers.
    has_ids = graph and len(set(graph.ids)) == network.n
    ids = np.array(graph.ids) if graph and has_ids else np.arange(network.n)
    ratings = {"rater": ids[network.rater], "ratee": ids[network.ratee]}
    labels = {"entity": ids, "label": np.asarray(network.reputation, np.int8)}
    return (
        pd.DataFrame(ratings | {"rating": network.rating.astype(np.int8)}),
        pd.DataFrame(labels),
        notes,
    )


def _cell(own: dict[str, Any], planting: dict[str, Any], place: Callable[[str], str]) -> Simulate:
    """The cell that plants like this, with `generate`'s defaults in place of its own."""
    values = attach("simulate", planting, place)
    kind: Any = kind_for("simulate", values)
    function_options = kind.model_fields.keys() - Simulate.model_fields.keys()
    refuse_unknown_keys(values, sorted(PLANTING | function_options), place)
    usual = GenerateOptions().model_dump(
        include={"p", "q"} if "graph" in values else {"p", "q", "n"}
    )
    return validate(kind, usual | own | values | {"seed": None}, place)
