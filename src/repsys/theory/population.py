"""Population dynamics (Appendix B): the cavity equation, solved by sampling."""

import math
from collections import defaultdict

import numpy as np

from repsys.arrays import Floats
from repsys.model.randomness import Seeds, spawn
from repsys.statistics import Results, batch_mean_and_error
from repsys.theory.equation import CavityEquation, Node, cavity_equation
from repsys.theory.limits import MAX_DECAY_RATE
from repsys.theory.phases import START_SPREAD, TIE, report
from repsys.theory.pools import NODE, evolve, measure, rescale

_STRIDE = 25  # steps between two readings
_BURN_IN = 0.2  # the share of the steps that no average counts
_LINEAR = 1e-4  # the largest ρ for which the linearised perturbation stands in for a second copy


def solve(
    *,
    p: float,
    q: float,
    p_hat: float,
    q_hat: float,
    degree: float,
    attack: float,
    attack_model: str,
    start: str,
    steps: int,
    delta: float,
    population: int,
    seed: int,
) -> Results:
    equation = cavity_equation(p, q, p_hat, q_hat, degree, attack, attack_model)
    start_seed, step_seed, reading_seed = spawn(np.uint64(seed), 0, 3)
    step_seeds, reading_seeds = spawn(step_seed, 0, steps), spawn(reading_seed, 0, steps)
    members = Population(equation, start, population, start_seed)

    log_rho = 2 * math.log(delta)
    readings: dict[str, list[float]] = defaultdict(list)
    for stride in _strides(steps):
        members.advance(step_seeds[stride])
        decay = members.rescale_perturbation()
        log_rho -= decay
        if stride.stop > _BURN_IN * steps:
            reading = members.read(reading_seeds[stride.start])
            reading["decay_rate"] = min(decay / (stride.stop - stride.start), MAX_DECAY_RATE)
            for name, value in reading.items():
                readings[name].append(value)
    measured: dict[str, float | None] = {}
    for name, series in readings.items():
        measured |= batch_mean_and_error(name, series)

    if log_rho < math.log(_LINEAR):
        rho, rate_error = math.exp(log_rho), measured["decay_rate_se"]
        rho_error = None if rate_error is None else rho * steps * rate_error
    else:  # the gap grows until it saturates, which takes two real copies to see
        copies = [Population(equation, start, population, start_seed, gap) for gap in (0, delta)]
        rho, rho_error = _final_gap(copies, step_seeds)
    return report(equation, measured | {"rho": rho, "rho_se": rho_error})


def _strides(steps: int) -> list[slice]:
    length = max(1, min(_STRIDE, steps // 10))
    return [slice(step, min(step + length, steps)) for step in range(0, steps, length)]


def _final_gap(copies: list["Population"], seeds: Seeds) -> tuple[float, float]:
    """ρ after two copies have met the same disorder, and its scatter over the last readings."""
    gaps = []
    for stride in _strides(seeds.size):
        for copy in copies:
            copy.advance(seeds[stride], by_sign=False)
            copy.rescale_perturbation()
        if stride.stop > (1 - _BURN_IN) * seeds.size:
            gaps.append(copies[0].average((copies[1].biases() - copies[0].biases()) ** 2))
    return gaps[-1], float(np.std(gaps))


class Population:
    """A sample of biases u, each with an infinitesimal perturbation of unit mean square."""

    def __init__(
        self, equation: CavityEquation, start: str, size: int, seed: np.uint64, shift: float = 0.0
    ) -> None:
        """Begin from one of Appendix B's starts, u uniform in ±ε or u = ξ, plus `shift`."""
        self.equation, self.shares = equation, np.array(equation.shares)
        self.senders, self.nodes = self._table(equation.senders), self._table(equation.nodes)
        types = range(len(equation.shares))
        self.signal = np.array([[equation.signal_between(s, t) for t in types] for s in types])

        draws = spawn(seed, 0, (len(types) + 1) * size).reshape(-1, size) * 2.0**-64
        self.shuffle = np.argsort(draws[-1], kind="stable").astype(np.uint32)
        if start == "random":
            u = START_SPREAD * (2 * draws[:-1] - 1)
        else:
            u = np.where(draws[:-1] < np.array([[equation.signal_to(t)] for t in types]), 1, -1)
        self.pool = np.ones((len(types), 2, size))
        self.pool[:, 0] = np.exp(2 * equation.beta * (u + shift))

    def advance(self, seeds: Seeds, by_sign: bool = True) -> None:
        bond = math.exp(2 * self.equation.beta)
        evolve(self.pool, self.senders, self.signal, bond, self.shuffle, seeds, by_sign)

    def biases(self) -> Floats:
        return np.log(self.pool[:, 0]) / (2 * self.equation.beta)

    def average(self, per_member: Floats) -> float:
        return float((per_member.mean(axis=1) * self.shares).sum())

    def rescale_perturbation(self) -> float:
        """Bring the mean square back to one, and return −ln of what it was."""
        return rescale(self.pool, self.shares)

    def read(self, seed: np.uint64) -> dict[str, float]:
        """Averages over a fresh sample of effective fields ĥ."""
        averages = measure(self.pool, self.nodes, seed, TIE)
        return dict(zip(("error", "magnetization", "overlap"), averages, strict=True))

    def _table(self, nodes: tuple[Node, ...]) -> np.ndarray:
        prior = {r: math.exp(2 * self.equation.field * r) for r in (+1, -1)}
        return np.array([(*node[:3], prior[node.reputation]) for node in nodes], NODE)
