"""Cells that learn p and q from the ratings."""

from typing import Any, ClassVar, Self

from pydantic import model_validator

from repsys.cells.base import DEFAULT_SEED, Cell, Seed
from repsys.cells.ensemble import Runs, Size, check_size
from repsys.model.records import Assumed, Planted, Run
from repsys.model.topologies.random_graph import RANDOM


class Learn(Cell):
    """Compare EM, started from (p̂, q̂), with BP at those and at the true parameters."""

    kind: ClassVar = "learn"
    plotted: ClassVar = ("error", "p_learnt")
    results: ClassVar = {
        "error": "the error of EM",
        "known_error": "the error of BP at (p, q)",
        "mismatched_error": "the error of BP at (p̂, q̂)",
        "penalty": "`mismatched_error` less `known_error`",
        "residual": "`error` less `known_error`",
        "p_learnt": "the p that EM finds",
        "q_learnt": "the q that EM finds",
        "converged": "the share of the runs in which EM converged",
    }
    always_in_key: ClassVar = (*Cell.always_in_key, "n", "runs", "seed")

    n: Size = 5000
    runs: Runs = 10
    seed: Seed = DEFAULT_SEED

    @model_validator(mode="after")
    def _graph_exists(self) -> Self:
        check_size(RANDOM, self.n, self.degree)
        return self

    def code(self) -> dict[str, str]:
        return {"learn": "repsys.experiments.learning", "topology random": RANDOM.module}

    def compute(self) -> dict[str, Any]:
        from repsys.experiments.learning import learn

        planted = Planted(self.p, self.q, self.n, self.degree, RANDOM)
        run = Run(self.runs, self.identity()["seed"])
        return learn(planted, Assumed(self.p_hat, self.q_hat), run)

    def miniature(self) -> Self:
        return self.replace(n=20, degree=3, runs=1)

    def seconds(self) -> float:
        return 1e-5 * self.n * self.degree * self.runs

    def megabytes(self) -> float:
        return 50 + 3e-4 * self.n * self.degree
