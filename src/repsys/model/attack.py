"""The attack of section 6.2, which turns ratings into coin tosses."""

from typing import NamedTuple


class Noise(NamedTuple):
    noisy_share: float  # of the nodes; all of their ratings are coin tosses
    signal: float  # P(ξ = +1) between two other nodes


def noise_under_attack(p: float, attack: float, attack_model: str) -> Noise:
    """`nodes`: a share f/2 of the nodes is noisy. `edges`: each rating is, with chance f."""
    if attack_model == "nodes":
        return Noise(attack / 2, float(p))
    return Noise(0.0, (1 - attack) * p + attack / 2)
