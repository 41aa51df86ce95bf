"""What an experiment is told: what is planted, what inference assumes, and how it is run."""

from collections.abc import Callable
from typing import NamedTuple

from repsys.model.attack import IN_SIMULATIONS, Noise, noise_under_attack
from repsys.model.graphs import Topology

Adversary = Callable[[float], tuple[float, float]]  # p → (praise_good, praise_bad)


class Planted(NamedTuple):
    p: float
    q: float
    n: int
    degree: float
    topology: Topology
    attack: float = 0.0
    attack_model: str = IN_SIMULATIONS
    adversary: Adversary | None = None  # with none, an edge has the paper's one symmetric rating

    @property
    def noise(self) -> Noise:
        return noise_under_attack(self.p, self.attack, self.attack_model)


class Assumed(NamedTuple):
    p_hat: float
    q_hat: float


class Run(NamedTuple):
    runs: int
    seed: int
    max_sweeps: int = 100  # Appendix A's t_max and ε
    tolerance: float = 1e-7
