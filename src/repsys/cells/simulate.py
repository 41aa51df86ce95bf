"""Cells that measure the error of inference on planted instances."""

import os
from functools import partial
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from repsys.cells.base import by_shape, defaults
from repsys.cells.ensemble import Ensemble
from repsys.cells.graph_file import graph_file
from repsys.cells.pieces import (
    AdversaryName,
    PraiseBad,
    PraiseGood,
    adversary_code,
    one_of,
    resolve_adversary,
)
from repsys.inference.method import Cost
from repsys.inference.methods import METHODS
from repsys.model.graphs import Topology
from repsys.model.records import Planted
from repsys.model.topologies import TOPOLOGIES
from repsys.support.errors import InputError
from repsys.support.validation import Count, Real

_FILE = "file"  # the topology of a cell with a `graph`
_OPTIONS = {  # each with the methods that take it
    option: [name for name, taker in METHODS.items() if option in taker.options]
    for method in METHODS.values()
    for option in method.options
}


def _option(name: str, default: float | None, meaning: str) -> Any:
    return Field(default, description=f"for {', '.join(_OPTIONS[name])}: {meaning}")


class Simulate(Ensemble):
    """Run BP or another method, and the majority rule, on planted instances."""

    kind: ClassVar = "simulate"
    plotted: ClassVar = ("error", "iterations")
    later: ClassVar = {
        "graph": None,
        "adversary": "none",
        "praise_good": None,
        "praise_bad": None,
        "unreliable": "random",
        "method": "bp",
        "damping": 0.0,
        "loss": 0.0,
        "bits": None,
        "reinforcement": 0.1,
        "parisi": -1.0,
    }
    unseeded: ClassVar = Ensemble.unseeded | {"method", *_OPTIONS}  # so comparisons are paired

    topology: Annotated[str, one_of("topology", [*TOPOLOGIES, _FILE])] = Field(
        "random", description=", ".join(TOPOLOGIES)
    )
    graph: str | None = Field(
        None, description="a file of edges to plant on, which sets n, degree and topology"
    )
    adversary: AdversaryName = "none"
    praise_good: PraiseGood = None
    praise_bad: PraiseBad = None
    unreliable: Literal["random", "hubs"] = Field(
        "random", description="which entities are unreliable: any, or the best connected"
    )
    method: Annotated[str, one_of("method", METHODS)] = Field("bp", description=", ".join(METHODS))
    damping: Annotated[Real, Field(ge=0, lt=1)] = _option(
        "damping", 0.0, "the share of the old h that is kept"
    )
    loss: Annotated[Real, Field(ge=0, lt=1)] = _option(
        "loss", 0.0, "the chance that a message is not delivered"
    )
    bits: Annotated[Count, Field(ge=1, le=16)] | None = _option(
        "bits", None, "round each message to this many bits"
    )
    reinforcement: Annotated[Real, Field(gt=0, le=100)] = _option(
        "reinforcement", 0.1, "γ, the rate at which a node's own belief gains weight"
    )
    parisi: Annotated[Real, Field(ge=-5, le=5)] = _option("parisi", -1.0, "Parisi's parameter m")

    @model_validator(mode="before")
    @classmethod
    def _take_the_file_s_size(cls, values: dict[str, Any]) -> dict[str, Any]:
        graph = values.get("graph")
        if graph is None or not isinstance(graph, str | os.PathLike):
            return values
        path = os.fspath(graph)
        n, degree, *_ = graph_file(path)
        if not 1 <= degree <= 100:
            raise ValueError(f"{path}: the mean degree is {degree:g}, and must be from 1 to 100")
        given = {name: value for name, value in values.items() if value is not None}
        return {"n": n, "degree": degree, "topology": _FILE} | given | {"graph": path}

    @model_validator(mode="after")
    def _parameters_combine(self) -> Self:
        method, default = METHODS[self.method], defaults(type(self))
        for option, takers in _OPTIONS.items():
            if self.__dict__[option] != default[option] and self.method not in takers:
                raise ValueError(
                    f"the method {self.method} takes no {option}, which is for {', '.join(takers)}"
                )
        planted = self.planted()
        try:
            method.check(planted)
        except InputError as error:
            raise ValueError(
                f"the method {self.method} cannot run on the topology {self.topology} here: {error}"
            ) from None
        return self

    def _topology(self) -> Topology:
        if self.graph is None:
            if self.topology == _FILE:
                raise ValueError(f"the topology {_FILE} needs a graph")
            return TOPOLOGIES[self.topology]
        file = graph_file(self.graph)
        for name, value in (("topology", _FILE), ("n", file.n), ("degree", file.degree)):
            if self.__dict__[name] != value:
                raise ValueError(f"{name} does not combine with graph, which sets it to {value}")
        return file.topology

    def planted(self) -> Planted:
        adversary = resolve_adversary(
            self.adversary, self.praise_good, self.praise_bad, self.attack
        )
        planted = super().planted()
        if adversary is None and self.unreliable == "random":
            return planted
        return planted._replace(adversary=adversary, unreliable_hubs=self.unreliable == "hubs")

    def files(self) -> list[Path]:
        return [] if self.graph is None else [Path(self.graph)]

    def relevant(self) -> dict[str, Any]:
        values = super().relevant()
        if self.graph is not None:
            values["graph"] = graph_file(self.graph).digest
        return values

    def code(self) -> dict[str, str]:
        return {
            "simulate": "repsys.experiments.simulation",
            f"topology {self.topology}": self._topology().module,
            f"method {self.method}": METHODS[self.method].module,
            **adversary_code(self.adversary),
        }

    def compute(self) -> dict[str, Any]:
        from repsys.experiments.simulation import simulate

        return simulate(*self.records(), partial(METHODS[self.method].infer, **self._options()))

    def _options(self) -> dict[str, Any]:
        return {option: self.__dict__[option] for option in METHODS[self.method].options}

    def _cost(self) -> Cost:
        return METHODS[self.method].cost(self.planted(), self.max_sweeps, **self._options())

    @by_shape
    def seconds(self) -> float:
        messages = self.n * self.degree
        cache_misses = min(1 + (self.n / 1e4) ** 0.5, 7)
        planting = 20 if self._topology().regular else 100 + 4e4 / messages
        planting += 50 * (self.unreliable == "hubs")
        return 1e-9 * (self._cost().nanoseconds + planting) * cache_misses * messages * self.runs

    @by_shape
    def megabytes(self) -> float:
        return 30 + 1e-6 * self._cost().bytes * self.n * self.degree + 1e-4 * self.runs
