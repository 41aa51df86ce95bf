"""Claims on what the paper left open: adversaries, the mixed phase, networks, sensors, noise."""

from typing import Any

from repsys.paper.claims.premise import ANY, LARGE, UPPER_HALF, Premise, at_least, between, one_of
from repsys.paper.claims.verdicts import AGREEMENT, THEORY_GAP, Differences, Finding, claim, gaps
from repsys.plotting.types import Table

_SIZE = at_least(1000)
_POINT: dict[str, Any] = {"p": 0.9, "q": 0.7}
_NAMED = one_of("liar", "random", "mimic", "stuffing", "badmouthing", "collusion")
_AGREES = f"|simulation − theory| ≤ {AGREEMENT} in every cell"
_COSTS_LITTLE = f"it adds at most {AGREEMENT} to the error"


def _against(method: str, adversary: Any = _NAMED) -> Premise:
    """The premise of one method against the named adversaries."""
    return Premise("simulate_adversaries", **_POINT, n=_SIZE, adversary=adversary, method=method)


@claim(
    "Under collusion that hides behind honest ratings, BP does worse than the majority rule.",
    "ours",
    "BP's error − the rule's > 0",
    _against("bp", "collusion"),
    quantity="At p = 0.9, BP's error minus the rule's",
)
def collusion_defeats_bp(cells: Table) -> Finding:
    excess = cells.error - cells.majority_error
    return Differences(cells, excess, cells.error_se, cells.majority_error_se).always_positive()


@claim(
    "Under the paper's collusion, which blames the reliable, BP beats the majority rule.",
    "ours",
    "in theory, the rule's error − BP's > 0",
    Premise("cavity_strategies", **_POINT, adversary="custom", praise_good=0, praise_bad=1),
    quantity="In theory, the error that BP saves",
)
def open_collusion_is_handled(cells: Table) -> Finding:
    return Differences(cells, cells.majority_error - cells.error, cells.error_se).always_positive()


@claim(
    "BP that knows the strategy never does worse than the majority rule.",
    "ours",
    "in theory, aware BP's error − the rule's ≤ 0.001 all over the square of strategies",
    Premise(
        "cavity_strategies",
        **_POINT,
        adversary="custom",
        praise_good=ANY,
        praise_bad=ANY,
        method="aware",
    ),
    quantity="Its error minus the rule's",
)
def awareness_never_loses(cells: Table) -> Finding:
    return Differences(cells, cells.error - cells.majority_error, cells.error_se).never_above(0.001)


@claim(
    "With one strategy and no Sybil links, learning the strategy is as good as knowing it.",
    "ours",
    f"against each named strategy, learnt BP's error − aware BP's ≤ {AGREEMENT}",
    _against("learnt"),
    _against("aware"),
    quantity="At p = 0.9, the error that learning adds",
)
def learning_matches_knowing(learnt: Table, aware: Table) -> Finding:
    return gaps(learnt, aware, "error", "method").never_above(AGREEMENT)


@claim(
    "Learnt BP beats a vote weighted by EigenTrust with no pre-trusted entities.",
    "ours",
    "against each named strategy, that vote's error − learnt BP's > 0",
    _against("eigentrust"),
    _against("learnt"),
    quantity="At p = 0.9, the error that learnt BP saves",
)
def learning_beats_eigentrust(eigentrust: Table, learnt: Table) -> Finding:
    return gaps(eigentrust, learnt, "error", "method").always_positive()


_COLLUSION: dict[str, Any] = {
    "p": between(0.6, 0.95),
    "q": 0.7,
    "adversary": "collusion",
    "method": one_of("bp", "aware"),
}


@claim(
    "Simulation matches theory under hidden collusion.",
    "ours",
    _AGREES,
    Premise("simulate_collusion", **_COLLUSION, n=_SIZE),
    Premise("cavity_collusion", **_COLLUSION),
    quantity=THEORY_GAP,
)
def collusion_theory(simulated: Table, theory: Table) -> Finding:
    return gaps(simulated, theory, "error").within(AGREEMENT)


def _mixed(study: str, **conditions: Any) -> Premise:
    """The premise of a study at our one point in the mixed phase."""
    return Premise(study, p=0.85, q=0.6, p_hat=0.99, n=_SIZE, **conditions)


@claim(
    "Reinforced BP does better than BP in the mixed phase.",
    "7",
    "at the default γ, BP's error − its error > 0",
    _mixed("simulate_mixed"),
    _mixed("simulate_reinforced", method="reinforced"),
    quantity="The error that it saves",
)
def reinforcement_helps(bp: Table, reinforced: Table) -> Finding:
    return gaps(bp, reinforced, "error", "method").always_positive()


@claim(
    "Survey propagation does better than BP in the mixed phase.",
    "7",
    "at m = 0, where all states weigh the same, BP's error − its error > 0",
    _mixed("simulate_mixed"),
    _mixed("simulate_survey", method="survey", parisi=0),
    quantity="The error that it saves",
)
def surveys_help(bp: Table, surveys: Table) -> Finding:
    return gaps(bp, surveys, "error", "method", "parisi").always_positive()


@claim(
    "With m chosen knowing the truth, surveys remove most of BP's error above Bayes's.",
    "ours",
    "for some m, the error is below the midpoint of BP's and aware BP's",
    _mixed("simulate_survey", method="survey", parisi=between(-2, -0.5)),
    _mixed("simulate_mixed"),
    _mixed("simulate_mixed", method="aware"),
    quantity="Their lead over the midpoint of the two errors",
)
def best_surveys(surveys: Table, bp: Table, bayes: Table) -> Finding:
    to_bp, to_bayes = (
        gaps(surveys, end.head(1), "error", "method", "parisi") for end in (bp, bayes)
    )
    cells, other = to_bp.cells, to_bayes.cells
    errors = cells.error_se, cells.error_se_other / 2, other.error_se_other / 2
    return Differences(cells, -(cells.gap + other.gap) / 2, *errors).somewhere_positive()


_NETWORKS: dict[str, Any] = {"p": between(0.5, 0.95), "q": 0.7, "degree": at_least(3)}


@claim(
    "Simulation matches theory on Erdős–Rényi graphs.",
    "ours",
    _AGREES,
    Premise("simulate_networks", **_NETWORKS, topology="erdos-renyi", n=LARGE),
    Premise("cavity_networks", **_NETWORKS, topology="erdos-renyi"),
    quantity=THEORY_GAP,
)
def poisson_theory(simulated: Table, theory: Table) -> Finding:
    return gaps(simulated, theory, "error").within(AGREEMENT)


@claim(
    "On every kind of network, BP does no worse than trusting everybody.",
    "ours",
    "error − (1 − q) is never > 0",
    Premise("simulate_networks", p=UPPER_HALF, q=0.7, degree=4, topology=ANY, n=_SIZE),
    quantity="BP's error minus that of trusting everybody",
)
def networks_beat_prior(cells: Table) -> Finding:
    return Differences(cells, cells.error - (1 - cells.q), cells.error_se).never_above()


_GEOMETRIC: dict[str, Any] = _POINT | {
    "topology": "geometric",
    "degree": between(3, 5),
    "n": at_least(100),
}


@claim(
    "On a sensor network, short cycles keep BP from the least possible error.",
    "ours",
    "BP's error − that of the exact marginals > 0 in every cell",
    Premise("simulate_geometric", **_GEOMETRIC),
    Premise("simulate_geometric", **_GEOMETRIC, method="exact"),
    quantity="BP's error above that of the exact marginals",
)
def cycles_cost_accuracy(bp: Table, exact: Table) -> Finding:
    return gaps(bp, exact, "error", "method").always_positive()


def _sensors(study: str, **conditions: Any) -> tuple[Premise, Premise]:
    """The premises of BP under a sensor's limit, and of BP without it."""
    return Premise(study, **_POINT, n=_SIZE, **conditions), Premise(study, **_POINT, n=_SIZE)


@claim(
    "Ten sweeps are enough.",
    "ours",
    _COSTS_LITTLE,
    *_sensors("simulate_sweeps", max_sweeps=10),
    quantity="At p = 0.9, the error that this limit adds",
)
def ten_sweeps(limited: Table, full: Table) -> Finding:
    return gaps(limited, full, "error", "max_sweeps").never_above(AGREEMENT)


@claim(
    "Three bits a message are enough.",
    "ours",
    _COSTS_LITTLE,
    *_sensors("simulate_bits", bits=3),
    quantity="At p = 0.9, the error that rounding adds",
)
def three_bits(limited: Table, full: Table) -> Finding:
    return gaps(limited, full, "error", "bits").never_above(AGREEMENT)


@claim(
    "Losing 30% of the messages only slows BP.",
    "ours",
    _COSTS_LITTLE,
    *_sensors("simulate_sweeps", loss=0.3),
    quantity="At p = 0.9, the error that the loss adds",
)
def lost_messages(lossy: Table, full: Table) -> Finding:
    return gaps(lossy, full, "error", "loss").never_above(AGREEMENT)


def _noisy(**conditions: Any) -> Premise:
    return Premise("simulate_noisy_nodes", p=0.95, q=0.7, n=_SIZE, **conditions)


@claim(
    "Knowing that some nodes are noisy lowers the error.",
    "ours",
    "BP's error − aware BP's > 0 in every cell",
    _noisy(attack=between(0.3, 0.5), degree=between(3, 8)),
    _noisy(attack=between(0.3, 0.5), degree=between(3, 8), method="aware"),
    quantity="The error that aware BP saves",
)
def awareness_of_noise(bp: Table, aware: Table) -> Finding:
    return gaps(bp, aware, "error", "method").always_positive()


@claim(
    "With eight ratings an entity, aware BP finds the noisy nodes.",
    "ours",
    "the ROC AUC − 0.9 > 0 in every cell",
    _noisy(attack=between(0.05, 0.4), degree=8, method="aware"),
    quantity="The ROC AUC's lead over 0.9",
)
def noisy_nodes_found(cells: Table) -> Finding:
    return Differences(cells, cells.noisy_auc - 0.9, cells.noisy_auc_se).always_positive()
