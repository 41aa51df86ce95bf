"""Cells that measure the error of inference on planted instances."""

import os
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, WrapValidator, model_validator

from repsys.cells.base import by_shape
from repsys.cells.ensemble import Ensemble
from repsys.cells.given_graph import GivenGraph, GraphObject, given_graph
from repsys.cells.options import CellClass, bind, with_fields, with_options
from repsys.cells.pieces import ADVERSARY_NAMES, adversary_code, named_adversary, one_of
from repsys.cells.user_functions import SIGNATURES, UserFunction
from repsys.inference.method import Cost, Method
from repsys.inference.methods import METHODS
from repsys.inference.methods.own import own_method
from repsys.model.adversaries import ADVERSARIES
from repsys.model.adversaries.own import under_own_adversary
from repsys.model.graphs import Topology
from repsys.model.mixing import with_mixing
from repsys.model.records import Planted
from repsys.model.topologies import TOPOLOGIES
from repsys.model.topologies.own import own_topology
from repsys.reading.options import GraphOptions
from repsys.support.errors import InputError
from repsys.support.validation import validate

_FILE = "file"  # the topology of a cell with a `graph`
_READING_OPTIONS = GraphOptions.model_fields
_OR_OWN = ", or FILE.py:FUNCTION"

GraphName = Annotated[
    str, WrapValidator(lambda it, as_text: it if isinstance(it, GraphObject) else as_text(it))
]


def _with_reading_options(kind: CellClass) -> CellClass:
    """Give a kind of cell the options that say how its `graph` file is read."""
    fields = {name: (field.annotation, field) for name, field in _READING_OPTIONS.items()}
    return with_fields(kind, "graph", fields, {name: [] for name in fields})


@with_options(topology=TOPOLOGIES, adversary=ADVERSARIES, method=METHODS)
@_with_reading_options
class Simulate(Ensemble):
    """Run BP or another method, and the majority rule, on planted instances."""

    kind: ClassVar = "simulate"
    plotted: ClassVar = ("error", "iterations")
    results: ClassVar = {
        "error": "the share of entities that the method gets wrong, a tie counting half",
        "error_sd": "its standard deviation over the runs",
        "iterations": "the number of sweeps",
        "converged": "the share of the runs that converged",
        "majority_error": "the majority rule's error on the same instances",
        "majority_error_sd": "its standard deviation over the runs",
        "majority_formula": "the majority rule's error by the binomial formula",
        "auc": "the chance that the method scores a reliable entity above an unreliable one",
        "noisy_auc": "the same for finding noisy nodes, for `aware` under an attack on nodes",
    }
    omitted_from_key: ClassVar = {
        "graph": None,
        "adversary": "none",
        "unreliable": "random",
        "method": "bp",
    }
    # All methods see the same networks, so that comparisons are paired.
    omitted_from_seed: ClassVar = Ensemble.omitted_from_seed | {"method"}

    topology: Annotated[str, one_of("topology", [*TOPOLOGIES, _FILE], or_function=True)] = Field(
        "random", description=", ".join(TOPOLOGIES) + _OR_OWN
    )
    graph: GraphName | None = Field(
        None, description="a file of edges to plant on, which sets n, degree and topology"
    )
    adversary: Annotated[str, one_of("adversary", ADVERSARY_NAMES, or_function=True)] = Field(
        "none", description=f"how the unreliable rate: {', '.join(ADVERSARY_NAMES)}{_OR_OWN}"
    )
    unreliable: Literal["random", "hubs"] = Field(
        "random", description="which entities are unreliable: any, or the best connected"
    )
    method: Annotated[str, one_of("method", METHODS, or_function=True)] = Field(
        "bp", description=", ".join(METHODS) + _OR_OWN
    )

    @model_validator(mode="before")
    @classmethod
    def _take_the_size_of_the_graph(cls, values: dict[str, Any]) -> dict[str, Any]:
        given = {name: value for name, value in values.items() if value is not None}
        if not isinstance(given.get("graph"), str | os.PathLike):
            if stray := given.keys() & _READING_OPTIONS.keys():
                raise ValueError(f"{min(stray)} needs a graph")
            return values
        given["graph"] = os.fspath(given["graph"])
        n, degree, *_ = _read(given)
        if not 1 <= degree <= 100:
            raise ValueError(
                f"{given['graph']}: the mean degree is {degree:g}, and must be from 1 to 100"
            )
        return {"n": n, "degree": degree, "topology": _FILE} | given

    @model_validator(mode="after")
    def _method_can_run(self) -> Self:
        # Two functions may differ in an option's type and default, so the field holds neither.
        for function in self._functions().values():
            self.__dict__.update(function.settings(vars(self)))
        planted = self.planted()
        try:
            self.chosen_method().check(planted)
        except InputError as error:
            raise ValueError(f"the method {self.method} cannot run here: {error}") from None
        return self

    def _functions(self) -> dict[str, UserFunction]:
        """The pieces that are the user's own functions, by the parameter that names them."""
        values = self.__dict__
        return {name: values[name] for name in SIGNATURES if isinstance(values[name], UserFunction)}

    def given_graph(self) -> GivenGraph | None:
        return None if self.graph is None else _read(vars(self))

    def _topology(self) -> Topology:
        if graph := self.given_graph():
            for name, value in (("topology", _FILE), ("n", graph.n), ("degree", graph.degree)):
                if self.__dict__[name] != value:
                    raise ValueError(
                        f"{name} does not combine with graph, which sets it to {value}"
                    )
            return graph.topology
        if isinstance(self.topology, UserFunction):
            return own_topology(self.topology.bound(vars(self)))
        if self.topology == _FILE:
            raise ValueError(f"the topology {_FILE} needs a graph")
        return super()._topology()

    def planted(self) -> Planted:
        adversary, hubs = named_adversary(vars(self)), self.unreliable == "hubs"
        planted = with_mixing(super().planted())._replace(adversary=adversary, unreliable_hubs=hubs)
        if isinstance(self.adversary, UserFunction):
            return under_own_adversary(planted, self.adversary.bound(vars(self)))
        return planted

    def chosen_method(self) -> Method:
        """The method, with its options."""
        if isinstance(self.method, UserFunction):
            return own_method(self.method.bound(vars(self)))
        return bind(METHODS[self.method], vars(self))

    def files(self) -> list[Path]:
        return (
            [] if self.graph is None or isinstance(self.graph, GraphObject) else [Path(self.graph)]
        )

    @by_shape
    def notes(self) -> list[str]:
        graph, functions = self.given_graph(), self._functions().values()
        return [*(graph.notes if graph else []), *(note for it in functions for note in it.notes())]

    def user_code(self) -> list[str]:
        return [
            it
            for function in self._functions().values()
            for it in function.fingerprints(vars(self))
        ]

    def effective_parameters(self) -> dict[str, Any]:
        values = super().effective_parameters()
        if graph := self.given_graph():
            values |= dict.fromkeys(_READING_OPTIONS) | {"graph": graph.digest}
        # A function draws the same numbers whether it is given from Python or as part of a file.
        return values | {name: f"own {it.name}" for name, it in self._functions().items()}

    def code(self) -> dict[str, str]:
        names = vars(self) | dict.fromkeys(self._functions(), "own")
        own_adversary = (
            {"adversary own": under_own_adversary.__module__} if names["adversary"] == "own" else {}
        )
        return {
            "simulate": "repsys.experiments.simulation",
            f"topology {names['topology']}": self._topology().module,
            f"method {names['method']}": self.chosen_method().module,
            **adversary_code(self.adversary),
            **own_adversary,
        }

    def compute(self) -> dict[str, Any]:
        from repsys.experiments.simulation import simulate

        return simulate(*self.records(), self.chosen_method().infer)

    def miniature(self) -> Self:
        """A user's function need not work at another size, so it only gets fewer runs."""
        return self.replace(runs=1) if self._functions() else super().miniature()

    def _cost(self) -> Cost:
        return self.chosen_method().cost(self.planted(), self.max_sweeps)

    @by_shape
    def seconds(self) -> float:
        messages = self.n * self.degree
        cache_misses = min(1 + (self.n / 1e4) ** 0.5, 7)
        planting = 20 if self.planted().topology.fixed_degrees else 100 + 4e4 / messages
        planting += 50 * (self.unreliable == "hubs") + 1000 * len(self._functions())
        return 1e-9 * (self._cost().nanoseconds + planting) * cache_misses * messages * self.runs

    @by_shape
    def megabytes(self) -> float:
        return 30 + 1e-6 * self._cost().bytes * self.n * self.degree + 1e-4 * self.runs


def _read(values: dict[str, Any]) -> GivenGraph:
    """The graph that these parameters name, read with their options."""
    options = validate(GraphOptions, {name: values.get(name) for name in _READING_OPTIONS})
    return given_graph(values["graph"], options)


# The parameters that say how to infer, and those that say what to plant. `method` and its options
# are just those that this kind adds to `omitted_from_seed`.
_OF_THE_METHOD = Simulate.omitted_from_seed - Ensemble.omitted_from_seed
INFERRING = {"p_hat", "q_hat", "max_sweeps", "tolerance", *_OF_THE_METHOD}
PLANTING = Simulate.model_fields.keys() - INFERRING - {"runs"}
