"""What an experiment is told: what is planted, what inference assumes, and how it is run."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from repsys.model.attack import IN_SIMULATIONS, Noise, noise_under_attack
from repsys.model.graphs import Topology
from repsys.support.arrays import Floats
from repsys.support.errors import InputError

# A rater's chances of praising a reliable entity, and then one of each unreliable type.
Strategy = tuple[float, ...]
# From p and its options, an adversary gives the strategy of all the unreliable, which is
# (praise_good, praise_bad), or a list with the strategy of each of its equally likely types.
Adversary = Callable[..., Strategy | list[Strategy]]


class Planted(NamedTuple):
    """The process that makes the networks: their size, graph, reputations and ratings."""

    p: float
    q: float
    n: int
    degree: float
    topology: Topology
    attack: float = 0.0
    attack_model: str = IN_SIMULATIONS
    adversary: Adversary | None = None  # with none, an edge has the paper's one symmetric rating
    unreliable_hubs: bool = False  # the unreliable are the best-connected entities
    tamper: Callable[..., Any] | None = None  # a user's adversary, which edits a batch's ratings
    mixing: float = 1.0  # μ: below 1, the unreliable link to each other more than by chance

    @property
    def noise(self) -> Noise:
        return noise_under_attack(self.p, self.attack, self.attack_model)

    @property
    def types(self) -> int:
        """The number of types of unreliable entity."""
        return len(self.praise) - 1 if self.adversary else 1

    @property
    def praise(self) -> Floats:
        """Under an adversary, the chance of a positive rating, by [rater's class, ratee's class].

        Class 0 is the reliable, and each type of the unreliable is a further class.
        """
        assert self.adversary is not None
        strategies = np.atleast_2d(np.array(self.adversary(self.p), float))
        table = np.vstack([[self.p] + [1 - self.p] * len(strategies), strategies])
        if not ((table >= 0) & (table <= 1)).all():
            raise InputError(f"the adversary's chances {table[1:].ravel()} are not between 0 and 1")
        return table


class Assumed(NamedTuple):
    """The signal level p̂ and the reputation bias q̂ that inference assumes."""

    p_hat: float
    q_hat: float


class Run(NamedTuple):
    """How many instances an experiment draws, from which seed, and when BP stops."""

    runs: int
    seed: int
    max_sweeps: int = 100  # Appendix A's t_max and ε
    tolerance: float = 1e-7
