"""The attack of section 6.2, which turns ratings into coin tosses."""

from typing import Literal, NamedTuple

AttackModel = Literal["nodes", "edges"]
ATTACK_MODELS = "nodes: a share f/2 of the nodes is noisy; edges: each rating is, with chance f"
# The paper simulates one model and solves the other. These defaults reproduce its figure 14.
IN_SIMULATIONS: AttackModel = "nodes"
IN_THEORY: AttackModel = "edges"


class Noise(NamedTuple):
    noisy_share: float  # of the nodes; all of their ratings are coin tosses
    signal: float  # P(ξ = +1) between two other nodes


def noise_under_attack(p: float, attack: float, attack_model: str) -> Noise:
    """How noisy the ratings are under an attack of strength f = `attack`."""
    if attack_model == "nodes":
        return Noise(attack / 2, float(p))
    return Noise(0.0, (1 - attack) * p + attack / 2)
