"""The replica-symmetric cavity equation, in the gauge r_i s_i → s_i (sections 4 and 6):

    βh = βB r + Σ_{k = 1}^{degree − 1} βu_k        tanh βu = tanh βξ · tanh βh

Each type of node receives biases u from a distribution of its own. The paper's model has one type.
An attack on nodes has the honest and the noisy, because ξ is a coin toss if either end is noisy.
An adversary has the reliable and the unreliable, because no gauge makes their ratings alike.
Sybil links split the types by reputation too, because that then decides who the neighbours are.
"""

import math
from typing import NamedTuple

from repsys.model.assumptions import certain_field, couplings
from repsys.model.mixing import link_table
from repsys.model.records import Assumed, Planted
from repsys.theory.bonds import (
    SIGNS,
    Bond,
    likelihood_bonds,
    mean_rating_bonds,
    praise_table,
    symmetric_bonds,
    with_links,
)

_RAREST_DEGREE = 1e-8  # A degree with a lower chance is left out.

Inputs = tuple[tuple[int, float], ...]  # the numbers of biases that a node may sum, with chances


class Iteration(NamedTuple):
    """How either solver iterates the equation."""

    start: str  # Appendix B's `random`, u uniform in ±ε, or `ordered`, u = ξ
    steps: int
    delta: float = 1e-4  # the first gap between two copies


class Node(NamedTuple):
    """One way for a node to be: its field is βB r plus biases sent to its type."""

    probability: float
    type: int
    inputs: Inputs
    reputation: int

    @property
    def most(self) -> int:
        """The largest number of biases that the node may sum."""
        return max(count for count, _ in self.inputs)


class CavityEquation(NamedTuple):
    """All that a solver needs to know: the kinds of node and of edge, with their chances."""

    planted: Planted  # its n plays no part
    beta: float  # the largest βu, which is the unit of u
    field: float  # βB
    shares: tuple[float, ...]  # of each type
    bonds: tuple[tuple[tuple[Bond, ...], ...], ...]  # by the sender's type and the receiver's
    senders: tuple[Node, ...]  # a node reached along an edge, with that edge cut: gives h
    nodes: tuple[Node, ...]  # a node picked at random: gives ĥ
    unbiased: bool  # solutions come in mirror pairs, so m ≠ 0 would be spontaneous
    frozen: bool  # p̂ is 0 or 1 while βB is finite, so the limit β → ∞ has B = 0
    knows_links: bool  # BP weighs an edge by C, and so must allow for the edges that are absent

    @property
    def leaning(self) -> int:
        """The sign of the mean field ⟨βB r⟩, which picks one of two mirror solutions.

        It is 0 under an adversary, whose solutions are no mirror images.
        """
        mean = 0.0 if self.planted.adversary else self.field * (2 * self.planted.q - 1)
        return (mean > 0) - (mean < 0)


def cavity_equation(planted: Planted, assumed: Assumed, aware: bool = False) -> CavityEquation:
    """The equation of the paper's BP or, if `aware`, of BP with the true likelihood."""
    noisy_share, signal = planted.noise
    p_hat, q_hat = (signal, planted.q) if aware else assumed
    beta, field = couplings(p_hat, q_hat, math.ceil(planted.degree))
    profile = degree_profile(planted)
    # Leaves, and edges whose two ratings cancel, cut off finite clusters. However small B is, those
    # follow the prior, so the limit B = 0 does not describe them.
    has_finite_clusters = planted.adversary is not None or min(profile) < 2
    frozen = p_hat in (0, 1) and 0 < q_hat < 1 and not has_finite_clusters
    shares: tuple[float, ...]

    if planted.adversary is None:
        by_noise = {False: 1 - noisy_share, True: noisy_share} if noisy_share else {False: 1.0}
        prior = {+1: planted.q, -1: 1 - planted.q}
        by_side = [(prior[r], {r: 1.0}) for r in SIGNS] if planted.mixing < 1 else [(1.0, prior)]
        shares = tuple(share * part for share in by_noise.values() for part, _ in by_side)
        reputations = [chances for _ in by_noise for _, chances in by_side]
        noisy = [is_noisy for is_noisy in by_noise for _ in by_side]
        bonds = [[symmetric_bonds(0.5 if s or t else signal, beta) for t in noisy] for s in noisy]
        unbiased = 0.5 in (planted.q, q_hat)
    else:
        shares, reputations = (planted.q, 1 - planted.q), [{r: 1.0} for r in SIGNS]
        praise = praise_table(planted)
        is_liar = all(math.isclose(praise[s, t], praise[-s, -t]) for s, t in praise)
        unbiased = (is_liar and planted.q == 0.5) or (not aware and q_hat == 0.5)
        if aware:
            bonds = [[likelihood_bonds(praise, s, t) for t in SIGNS] for s in SIGNS]
        else:
            bonds = [[mean_rating_bonds(praise, s, t, beta) for t in SIGNS] for s in SIGNS]
    if planted.mixing < 1:
        links, sides = link_table(planted.mixing, planted.q), [r for (r,) in reputations]
        bonds = [
            [
                [with_links(it, links, s, t, aware) for it in kinds]
                for t, kinds in zip(sides, sent, strict=True)
            ]
            for s, sent in zip(sides, bonds, strict=True)
        ]
    knows_links = aware and planted.mixing < 1
    if knows_links or (aware and planted.adversary):
        beta = max(1e-9, *(abs(u) for bond in bonds[0][0] for u in bond.saturated()))
    if q_hat in (0, 1):
        field = certain_field(q_hat, abs(beta), max(k for k in profile if profile[k] > 0))

    def kinds(inputs: dict[int, float]) -> tuple[Node, ...]:
        """The kinds of node, given the chance of each number of biases that a node sums."""
        return tuple(
            Node(share * weight * chance, node_type, counts, reputation)
            for node_type, share in enumerate(shares)
            for weight, counts in _classes(inputs)
            for reputation, chance in reputations[node_type].items()
            if share * weight * chance > 0
        )

    senders = kinds({k - 1: k * weight / planted.degree for k, weight in profile.items() if k})
    table = tuple(tuple(map(tuple, sent)) for sent in bonds)
    return CavityEquation(
        planted, beta, field, shares, table, senders, kinds(profile), unbiased, frozen, knows_links
    )


def degree_profile(planted: Planted) -> dict[int, float]:
    """Λ(k), the share of the nodes that have degree k."""
    assert planted.topology.degree_distribution, "the cavity method needs a tree-like graph"
    return planted.topology.degree_distribution(planted.degree)


def _classes(inputs: dict[int, float]) -> list[tuple[float, Inputs]]:
    """Group the numbers of inputs into kinds of node, each with its chance.

    The paper's two degrees get a kind each. A wider spread of degrees becomes a single kind, whose
    number of inputs is random, because density evolution then needs only one transform for it.
    """
    if len(inputs) <= 2:
        return [(weight, ((count, 1.0),)) for count, weight in inputs.items()]
    kept = {count: weight for count, weight in inputs.items() if weight > _RAREST_DEGREE}
    return [(1.0, tuple((count, weight / sum(kept.values())) for count, weight in kept.items()))]
