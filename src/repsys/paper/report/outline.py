"""The report's sections: their text, their figures, and where each claim goes.

A section's own text says what is asked, and never what was found. A result is a `Result`, which is
shown only if the run's tables give its claim that verdict. A figure that no section lists goes to
the last one, and its claims with it.
"""

from collections.abc import Mapping
from typing import NamedTuple

from repsys.paper.claims import errors, extensions, stability, sybils
from repsys.paper.claims.premise import NoData, Premise, at_least
from repsys.paper.claims.verdicts import Claim, Verdict
from repsys.paper.figures.catalogue import FIGURES
from repsys.plotting.types import Table


class Result(NamedTuple):
    claim: Claim
    sentence: str
    verdict: Verdict = Verdict.HOLDS


class Section(NamedTuple):
    number: str  # in the paper, or empty for one of ours
    title: str
    text: str
    figures: tuple[str, ...] = ()
    results: tuple[Result, ...] = ()


LEAD_FIGURE = "fig04_bp_against_majority"  # on the first screen
HEADLINES = (
    Result(errors.nishimori, "The theory predicts BP's error."),
    Result(errors.nishimori, "The theory predicts BP's error in large networks.", Verdict.LARGE_N),
    Result(stability.mixed_by_optimism, "Too much faith in the ratings can make BP unstable."),
    Result(
        extensions.collusion_defeats_bp, "If the liars collude in secret, BP can lose to counting."
    ),
    Result(
        sybils.sbm_withstands_every_adversary,
        "Learning the liars' strategy can be as good as knowing it.",
    ),
)

SECTIONS = (
    Section(
        "2",
        "Estimating reputations",
        "Each of n entities is reliable with chance q, and rates c others. A reliable entity "
        "reports what it sees, an unreliable one the opposite, and a rating arrives intact with "
        "chance p, the signal level. The majority rule just counts an entity's ratings. Belief "
        "propagation (BP) also weighs who gave them, by passing messages between neighbours. The "
        "error is the share of entities that are judged wrongly, so trusting everybody has an "
        "error of 1 − q.",
        ("fig01_collusion", "fig02_factor_graph"),
    ),
    Section(
        "3",
        "Simulations",
        "How often is each method wrong? We draw networks whose reputations are known, let the "
        "entities rate each other, and count the mistakes. Each point, or cell, is the mean over "
        "many such networks. BP has to assume a signal level p̂, which need not be the true one.",
        (
            "fig03_majority_rule",
            "fig04_bp_against_majority",
            "fig05_simulated_plane",
            "fig06_simulated_mismatch",
        ),
        (
            Result(errors.bp_beats_majority, "BP makes fewer mistakes than the majority rule."),
            Result(
                errors.majority_at_low_signal,
                "When the ratings are mostly noise, counting them is worse than ignoring them.",
            ),
        ),
    ),
    Section(
        "4",
        "Theoretical analysis",
        "The cavity method gives BP's error in an infinite network, with no simulation. It also "
        "tells whether a small perturbation of the messages dies out, at a rate λ. Where it grows "
        "instead, the phase is called mixed or glassy, and the prediction is only approximate. On "
        "Nishimori's line, BP assumes the true p and q.",
        ("fig07_cavity_plane", "fig08_cavity_mismatch", "extra_finite_size"),
        (
            Result(errors.nishimori, "On that line, the simulations agree with the theory."),
            Result(
                errors.nishimori,
                "On that line, large networks agree with the theory, but small ones do not.",
                Verdict.LARGE_N,
            ),
            Result(stability.stable_on_nishimori, "The theory is stable all along the line."),
            Result(stability.mixed_by_optimism, "A p̂ well above p brings a mixed phase."),
        ),
    ),
    Section(
        "5",
        "Dynamical properties",
        "Why does BP sometimes converge slowly? Near a fixed point, each sweep multiplies a "
        "perturbation by about R, the spectral radius of BP's Jacobian. The paper compares R with "
        "the number of iterations, and with the theory's decay rate λ.",
        ("fig09_spectral_radius", "fig10_decay"),
        (
            Result(stability.iterations_follow_radius, "BP is slow where R is large."),
            Result(stability.radius_follows_decay, "Up to p = 0.9, the theory predicts R."),
            Result(
                stability.radius_at_high_signal,
                "Above p = 0.9 the theory misses R, even on a large graph.",
                Verdict.FAILS,
            ),
        ),
    ),
    Section(
        "6.1",
        "Graph topologies",
        "BP is exact on a tree, and a sparse random graph looks like a tree from close by. Here "
        "the entities give more ratings or fewer, or sit on a square lattice, which is full of "
        "short cycles.",
        ("fig11_degree", "fig12_lattice"),
        (
            Result(errors.degrees, "The theory holds at other mean degrees too."),
            Result(
                errors.lattice_beats_prior,
                "On the lattice, BP does no worse than trusting everybody.",
            ),
        ),
    ),
    Section(
        "6.2",
        "Attacks",
        "An attacker turns a share f of the ratings into coin tosses, and BP is not told. The "
        "paper simulates noisy nodes, all of whose ratings are noise, but its equation is for "
        "noisy edges, which are scattered independently. We compute both.",
        ("fig13_attack_graph", "fig14_attack", "extra_attack_models"),
        (
            Result(errors.error_rises_with_attack, "The error grows with the attack."),
            Result(
                errors.attack,
                "The paper's equation does not describe its own simulation.",
                Verdict.FAILS,
            ),
            Result(errors.attack_by_nodes, "An equation with two types of node fits."),
            Result(
                errors.attack_by_nodes,
                "An equation with two types of node fits the simulation of large networks.",
                Verdict.LARGE_N,
            ),
        ),
    ),
    Section(
        "",
        "Learning the parameters",
        "In practice nobody knows p and q. The paper suggests learning them from the ratings, by "
        "expectation maximisation (EM).",
        ("extra_learning",),
        (Result(errors.learning_removes_penalty, "EM removes most of the cost of a wrong guess."),),
    ),
    Section(
        "",
        "Adversaries",
        "The paper's unreliable entities always lie, which gives them away. Here they follow other "
        "strategies, such as praising each other while they rate the rest honestly. Aware BP is "
        "told the strategy, and learnt BP finds it from the ratings. For comparison, there is a "
        "vote that is weighted by EigenTrust.",
        ("extra_collusion", "extra_strategies"),
        (
            Result(extensions.collusion_defeats_bp, "Hidden collusion can defeat the paper's BP."),
            Result(
                extensions.open_collusion_is_handled,
                "BP copes with collusion that blames the reliable.",
            ),
            Result(
                extensions.learning_matches_knowing,
                "Learnt BP does as well as aware BP at p = 0.9.",
            ),
        ),
    ),
    Section(
        "",
        "Sybils and gangs",
        "Sybils are false identities, who link mostly to each other: they have μ times as many "
        "links to the reliable as chance would give them. In a gang, some slander the reliable "
        "while the others keep a clean record. The block model learns from the ratings alone both "
        "who links to whom and how each group rates. Aware BP, which is told all that, sets the "
        "standard.",
        ("extra_sybils", "extra_block_model"),
        (
            Result(sybils.sybils_defeat_learnt, "Learnt BP is misled by Sybil links."),
            Result(
                sybils.sbm_withstands_every_adversary,
                "With a strong signal and thousands of entities, the block model matches aware BP.",
            ),
            Result(sybils.sbm_needs_signal, "A weak signal makes the block model fall short."),
            Result(sybils.sbm_needs_size, "On a small network, learning falls short of knowing."),
        ),
    ),
    Section(
        "",
        "The mixed phase",
        "Can anything be saved where BP is unstable? The paper proposes reinforced BP and survey "
        "propagation. We try both at one point of the mixed phase.",
        ("extra_mixed_phase",),
        (
            Result(extensions.reinforcement_helps, "Reinforcement lowers the error there."),
            Result(extensions.surveys_help, "Surveys do better than BP."),
        ),
    ),
    Section(
        "",
        "Networks and sensors",
        "Real networks have hubs and short cycles. Real sensors have little time and bandwidth, "
        "lose messages, and sometimes report only noise. What does each of these cost?",
        ("extra_networks", "extra_sensors", "extra_noisy_nodes"),
        (
            Result(extensions.cycles_cost_accuracy, "Short cycles cost BP some accuracy."),
            Result(extensions.ten_sweeps, "At the point that we tried, ten sweeps are enough."),
            Result(extensions.awareness_of_noise, "It helps to know that some nodes are noisy."),
        ),
    ),
    Section("", "Further results", ""),
)


def section_of(figure: str | None) -> Section:
    return next((section for section in SECTIONS if figure in section.figures), SECTIONS[-1])


def figure_of(claim: Claim) -> str | None:
    """The figure that a claim bears on, or None if no figure is drawn from any of its studies."""
    studies = {premise.study for premise in claim.premises}
    shared = {name: len(studies & set(drawing.tables)) for name, drawing in FIGURES.items()}
    best = max(shared, key=shared.__getitem__)
    return claim.figure or (best if shared[best] else None)


def example(tables: Mapping[str, Table]) -> list[str]:
    """A sentence with the errors at one point of the lead figure, if the run has such a point."""
    try:
        rows = Premise("simulate_curves", p=at_least(0.9), q=0.7, n=at_least(100)).rows(tables)
    except NoData:
        return []
    row = rows.loc[rows.p.idxmin()]
    return [
        f"When {100 * (1 - row.q):.3g}% of the entities lie and {100 * (1 - row.p):.3g}% of the "
        f"ratings are flipped by noise, BP misjudges {row.error:.0%} of the entities, against "
        f"{row.majority_error:.0%} for simply counting the ratings."
    ]
