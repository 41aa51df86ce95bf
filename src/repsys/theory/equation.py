"""The replica-symmetric cavity equation, in the gauge r_i s_i → s_i (sections 4 and 6):

    βh = βB r + Σ_{k = 1}^{degree − 1} βu_k        tanh βu = tanh βξ · tanh βh

Nodes are honest (type 0) or, under an attack on nodes, noisy (type 1). Each type receives biases
u from a distribution of its own, because ξ is a coin toss whenever either end is noisy.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from repsys.model.assumptions import couplings
from repsys.model.attack import noise_under_attack


class Node(NamedTuple):
    """One way for a node to be: its field is βB r plus `inputs` biases sent to its type."""

    probability: float
    type: int
    inputs: int
    reputation: int


@dataclass(frozen=True)
class CavityEquation:
    beta: float
    field: float  # βB
    shares: tuple[float, ...]  # of each type
    signal: float  # P(ξ = +1) between honest nodes
    senders: tuple[Node, ...]  # a node reached along an edge, with that edge cut: gives h
    nodes: tuple[Node, ...]  # a node picked at random: gives ĥ
    unbiased: bool  # the field favours neither sign, so m ≠ 0 would be spontaneous

    def signal_between(self, sender_type: int, receiver_type: int) -> float:
        return self.signal if sender_type == receiver_type == 0 else 0.5

    def signal_to(self, receiver_type: int) -> float:
        """P(ξ = +1) on an edge into a node of this type, whoever sends."""
        return sum(
            share * self.signal_between(sender_type, receiver_type)
            for sender_type, share in enumerate(self.shares)
        )


def cavity_equation(
    p: float, q: float, p_hat: float, q_hat: float, degree: float, attack: float, attack_model: str
) -> CavityEquation:
    noisy_share, signal = noise_under_attack(p, attack, attack_model)
    shares = (1 - noisy_share, noisy_share) if noisy_share else (1.0,)
    low = math.floor(degree)
    profile = {low: 1 - (degree - low), low + 1: degree - low}  # Λ(k)

    def population_of(inputs: dict[int, float]) -> tuple[Node, ...]:
        return tuple(
            Node(share * weight * chance, node_type, count, reputation)
            for node_type, share in enumerate(shares)
            for count, weight in inputs.items()
            for reputation, chance in ((+1, q), (-1, 1 - q))
            if weight * chance > 0
        )

    return CavityEquation(
        *couplings(p_hat, q_hat, math.ceil(degree)),
        shares=shares,
        signal=signal,
        senders=population_of({k - 1: k * weight / degree for k, weight in profile.items()}),
        nodes=population_of(profile),
        unbiased=0.5 in (q, q_hat),
    )
