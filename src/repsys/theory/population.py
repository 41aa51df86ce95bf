"""Population dynamics (Appendix B): the cavity equation, solved by sampling."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from repsys.compiled.lanes import WIDTH, aligned
from repsys.model.randomness import Seeds, spawn
from repsys.support.arrays import Floats
from repsys.support.progress import report as report_progress
from repsys.support.statistics import Results, batch_mean_and_error
from repsys.theory import pools
from repsys.theory.equation import CavityEquation, Iteration, Node
from repsys.theory.limits import MAX_DECAY_RATE
from repsys.theory.phases import START_SPREAD, Measured, report, take_limit
from repsys.theory.sampling import Layout, Nodes, shuffle

_STRIDE = 10  # steps between two readings
_ERA = 25  # strides between two shuffles of the ranks
_BLOCKS, _LONGEST_BLOCK = 10, 1024
_LINEAR = 1e-4  # the largest ρ for which the linearised perturbation stands in for a second copy
_GAPS = 20  # readings of the gap between two copies, over the last fifth of the steps
_BINS = 512  # of the density evolution that decides the phase at p̂ = 1
_CEILINGS: dict[type, float] = {np.float32: 1e36, np.float64: 1e300}


def solve(equation: CavityEquation, iteration: Iteration, size: int, seed: int) -> Results:
    start_seed, step_seed = spawn(np.uint64(seed), 0, 2)
    seeds = spawn(step_seed, 0, iteration.steps)

    def begin(equation: CavityEquation, shift: float = 0.0, gap: float = math.inf) -> Population:
        dtype = precision(equation, gap)
        return Population(equation, iteration.start, size, start_seed, dtype, shift)

    def without_noise(equation: CavityEquation) -> Measured:
        """Near its onset, a population's spontaneous m wanders, and would pass for zero."""
        from repsys.theory.density import measure

        return measure(equation, iteration, _BINS)

    equation, measured = take_limit(
        equation, lambda it: _measure(begin(it), seeds, iteration.delta), without_noise
    )
    if (measured["rho"] or 0.0) >= _LINEAR:  # it saturates, which takes two real copies to see
        one, other = (begin(equation, shift, iteration.delta) for shift in (0, iteration.delta))
        measured |= _final_gap(one, other, seeds)
    return report(equation, measured)


def precision(equation: CavityEquation, gap: float = math.inf) -> type:
    """float32 where it resolves the field and a gap in u, and holds all odds and slopes."""
    beta, field, degree = abs(equation.beta), abs(equation.field), equation.planted.degree
    resolved = field > 0.01 and beta * gap > 1e-5
    held = field + math.ceil(degree) * beta < 19 and degree >= 2  # on a forest, v dies out
    return np.float32 if resolved and held else np.float64


def _measure(members: "Population", seeds: Seeds, delta: float) -> Measured:
    """Time averages, and the linearised ρ after the last step."""
    steps = seeds.size
    stride = max(1, min(_STRIDE, steps // 10))
    readings = np.concatenate(
        [members.advance(seeds[a:b], stride, alone=True) for a, b in _eras(steps, stride * _ERA)]
    )
    ends = np.minimum(stride * np.arange(1, len(readings) + 1), steps)
    rho = math.exp(min(2 * math.log(delta) - math.fsum(readings[:, 3]), 0.0))
    readings[:, 3] = np.minimum(readings[:, 3] / np.diff(ends, prepend=0), MAX_DECAY_RATE)

    # Without a field, m settles slowly near the transition.
    burn_in = steps / 5 if members.unbiased else min(max(steps / 20, 250), steps / 5)
    measured: Measured = {}
    names = ("error", "magnetization", "overlap", "decay_rate")
    for name, series in zip(names, readings[ends > burn_in].T, strict=True):
        measured |= batch_mean_and_error(name, series)
    rate_error = measured["decay_rate_se"]
    return measured | {"rho": rho, "rho_se": rate_error and rho * steps * rate_error}


def _final_gap(one: "Population", other: "Population", seeds: Seeds) -> Measured:
    """ρ after two copies have met the same disorder, and its scatter over the last readings."""
    readings = range(seeds.size, 4 * seeds.size // 5, -max(1, seeds.size // (5 * _GAPS)))[:_GAPS]
    gaps = []
    for start, stop in _eras(seeds.size, _STRIDE * _ERA, also=readings):
        for copy in (one, other):
            copy.advance(seeds[start:stop], stop - start, alone=False)
        if stop in readings:
            gaps.append(pools.mean_square_gap(one.pool, other.pool) / (2 * one.beta) ** 2)
    return {"rho": gaps[-1], "rho_se": float(np.std(gaps))}


def _eras(steps: int, length: int, also: Iterable[int] = ()) -> Iterator[tuple[int, int]]:
    """Ranges of steps that end at each multiple of `length`, and at `also`. Reports progress."""
    for start, stop in pairwise(sorted({*range(0, steps, length), *also, steps})):
        yield start, stop
        report_progress(stop, steps)


class Population:
    """A sample of the biases u sent to honest nodes, each with an infinitesimal perturbation.

    Noisy nodes need no sample of their own: they receive the same biases, with random signs.
    """

    def __init__(
        self,
        equation: CavityEquation,
        start: str,
        size: int,
        seed: np.uint64,
        dtype: type,
        shift: float = 0.0,
    ) -> None:
        """Begin from one of Appendix B's starts, u uniform in ±ε or u = ξ, plus `shift`."""
        noisy_share, signal = equation.planted.noise
        self.beta, self.unbiased = equation.beta, equation.unbiased
        self.senders = _nodes(equation, equation.senders)
        self.nodes = _nodes(equation, equation.nodes)

        size = _whole_vectors(size)
        block = min(_whole_vectors(size / _BLOCKS), _LONGEST_BLOCK)
        layout = Layout(size, size + block, size + 2 * block, block)
        members = aligned((2, 2, size + 3 * block), dtype)
        ranks = aligned((size + block,), np.int32)
        ranks[:size] = np.arange(size)
        bond, ceiling = math.exp(2 * self.beta), _CEILINGS[dtype]
        draws = np.zeros(2 * self.nodes.inputs + 1, int), np.zeros(-(-size // block), int)
        self.pool = pools.Pool(
            members, ranks, np.zeros(3), *draws, layout, bond, 1.0 - signal, ceiling
        )

        chances = spawn(seed, 0, size) * 2.0**-64
        if start == "random":
            u = START_SPREAD * (2 * chances - 1)
        else:
            u = np.where(chances < (1 - noisy_share) * signal + noisy_share / 2, 1.0, -1.0)
        pools.fill(self.pool, u + shift, self.beta)

    def advance(self, seeds: Seeds, stride: int, alone: bool) -> Floats:
        # A table of ranks that served for ever would leave its chance patterns in the averages.
        ranks, (size, *_, block) = self.pool.ranks, self.pool.layout
        shuffle(ranks[:size], ~seeds[0])
        ranks[size:] = ranks[:block]
        readings = np.zeros((-(-seeds.size // stride), 4))
        pools.advance(self.pool, self.senders, self.nodes, seeds, stride, alone, readings)
        return readings


def _whole_vectors(members: float) -> int:
    return WIDTH * math.ceil(members / WIDTH)


def _nodes(equation: CavityEquation, kinds: tuple[Node, ...]) -> Nodes:
    """The kernels' summary of the kinds of node, whose degrees differ by one at most."""
    most = max(kind.most for kind in kinds)
    complete = 1.0 - sum(kind.probability for kind in kinds if kind.most < most)
    planted = equation.planted
    rare, rarer_r = min((float(planted.q), +1), (1.0 - planted.q, -1))
    prior = math.exp(2 * equation.field * rarer_r)
    return Nodes(prior, rare, most, complete, planted.noise.noisy_share)
