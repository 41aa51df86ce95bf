"""Population dynamics (Appendix B): the cavity equation, solved by sampling.

This computes `population_dynamics` of the_paper.py. It sets up the population, runs the kernels
of `pools` on it, and averages their readings over time. λ and ρ come from a linearised
perturbation. Only if that ρ ends up large are two real copies run, as in the paper, to find the
value at which it saturates.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from repsys.compiled.lanes import WIDTH, aligned
from repsys.model.randomness import Seeds, spawn
from repsys.support.progress import report as report_progress
from repsys.support.statistics import Results, batch_mean_and_error
from repsys.theory import pools
from repsys.theory.equation import CavityEquation, Iteration, Node
from repsys.theory.limits import MAX_DECAY_RATE
from repsys.theory.phases import SPONTANEOUS_ORDER, START_SPREAD, Measured, report, take_limit
from repsys.theory.sampling import NodeEnsemble, Regions, shuffle

_STRIDE = 10  # steps between two readings
_STRIDES_PER_SHUFFLE = 25  # strides between two shuffles of the table of ranks
_BLOCKS, _LONGEST_BLOCK = 10, 1024  # A step has about ten blocks, or more if they would be longer.
_LARGEST_LINEAR_RHO = 1e-4  # Above it, the linearised perturbation cannot replace a second copy.
_GAP_READINGS = 20  # of the gap between two copies, over the last fifth of the steps
_BINS = 512  # of the density evolution that decides the phase at p̂ = 1
# Σ v is kept near the largest float, which leaves the most room for members whose v is small.
_CEILINGS: dict[type, float] = {np.float32: 1e36, np.float64: 1e300}


def solve(equation: CavityEquation, iteration: Iteration, size: int, seed: int) -> Results:
    """The results of a `cavity` cell, from a population of `size` members."""
    start_seed, step_seed = spawn(np.uint64(seed), 0, 2)
    seeds = spawn(step_seed, 0, iteration.steps)

    def begin(equation: CavityEquation, shift: float = 0.0, gap: float = math.inf) -> Population:
        dtype = _precision(equation, gap)
        return Population(equation, iteration.start, size, start_seed, dtype, shift)

    def without_noise(equation: CavityEquation) -> Measured:
        """Solve by density evolution, since a population's noise would hide a small m ≠ 0."""
        from repsys.theory.density import measure

        return measure(equation, iteration, _BINS)

    equation, measured = take_limit(
        equation, lambda it: _measure(begin(it), seeds, iteration.delta), without_noise
    )
    # A finite population's noise can outweigh a weak field, and end in the mirror solution. An
    # infinite one follows the field, so we then begin again from biases that lean its way.
    lean = 0.0
    is_opposed = equation.leaning * (measured["magnetization"] or 0.0) < -SPONTANEOUS_ORDER
    if is_opposed and iteration.start == "random":
        lean = 0.5 * equation.leaning
        measured = _measure(begin(equation, lean), seeds, iteration.delta)
    if (measured["rho"] or 0.0) >= _LARGEST_LINEAR_RHO:
        one, other = (begin(equation, lean + gap, iteration.delta) for gap in (0, iteration.delta))
        measured |= _final_gap(one, other, seeds)
    return report(equation, measured)


def _precision(equation: CavityEquation, gap: float = math.inf) -> type:
    """float32, which is faster, where it is good enough, and otherwise float64.

    It must resolve the field and the `gap` in u between two copies. Its range must hold all odds
    and variances, which it cannot on a forest (degree < 2), where v dies out.
    """
    beta, field, degree = abs(equation.beta), abs(equation.field), equation.planted.degree
    resolved = field > 0.01 and beta * gap > 1e-5
    held = field + math.ceil(degree) * beta < 19 and degree >= 2
    return np.float32 if resolved and held else np.float64


def _measure(members: "Population", seeds: Seeds, delta: float) -> Measured:
    """The time averages of the error, ⟨m⟩, ⟨m²⟩ and λ, and the linearised ρ at the last step."""
    steps = seeds.size
    stride = max(1, min(_STRIDE, steps // 10))
    stretches = _stretches(steps, stride * _STRIDES_PER_SHUFFLE)
    readings = np.concatenate(
        [members.advance(seeds[a:b], stride, alone=True) for a, b in stretches],
        dtype=pools.READING,
    )
    ends = np.minimum(stride * np.arange(1, len(readings) + 1), steps)
    rho = math.exp(min(2 * math.log(delta) - math.fsum(readings["decay"]), 0.0))
    series = {name: readings[name] for name in ("error", "magnetization", "overlap")}
    series["decay_rate"] = np.minimum(readings["decay"] / np.diff(ends, prepend=0), MAX_DECAY_RATE)

    # Without a field, m settles slowly near the transition, so more steps are discarded.
    burn_in = steps / 5 if members.unbiased else min(max(steps / 20, 250), steps / 5)
    measured: Measured = {}
    for name, values in series.items():
        measured |= batch_mean_and_error(name, values[ends > burn_in])
    rate_error = measured["decay_rate_se"]
    return measured | {"rho": rho, "rho_se": rate_error and rho * steps * rate_error}


def _final_gap(one: "Population", other: "Population", seeds: Seeds) -> Measured:
    """ρ after two copies have met the same disorder, and its scatter over the last readings."""
    spacing = max(1, seeds.size // (5 * _GAP_READINGS))
    readings = range(seeds.size, 4 * seeds.size // 5, -spacing)[:_GAP_READINGS]
    gaps = []
    for start, stop in _stretches(seeds.size, _STRIDE * _STRIDES_PER_SHUFFLE, also=readings):
        for copy in (one, other):
            copy.advance(seeds[start:stop], stop - start, alone=False)
        if stop in readings:
            gaps.append(pools.mean_square_gap(one.pool, other.pool) / (2 * one.beta) ** 2)
    return {"rho": gaps[-1], "rho_se": float(np.std(gaps))}


def _stretches(steps: int, length: int, also: Iterable[int] = ()) -> Iterator[tuple[int, int]]:
    """Cut the steps at each multiple of `length`, and at `also`. Reports progress."""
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
        self.senders = _ensemble(equation, equation.senders)
        self.nodes = _ensemble(equation, equation.nodes)

        size = _whole_vectors(size)
        block = min(_whole_vectors(size / _BLOCKS), _LONGEST_BLOCK)
        regions = Regions(size, scratch=size + block, absent=size + 2 * block, block=block)
        ranks = aligned((size + block,), np.int32)
        ranks[:size] = np.arange(size)
        self.pool = pools.Pool(
            members=aligned((2, 2, size + 3 * block), dtype),
            ranks=ranks,
            state=np.zeros(1, pools.STATE)[0],
            offsets=np.zeros(2 * self.nodes.inputs + 1, int),
            blocks=np.zeros(-(-size // block), int),
            regions=regions,
            bond=math.exp(2 * self.beta),
            flipped=1.0 - signal,
            ceiling=_CEILINGS[dtype],
        )

        chances = spawn(seed, 0, size) * 2.0**-64
        if start == "random":
            u = START_SPREAD * (2 * chances - 1)
        else:
            u = np.where(chances < (1 - noisy_share) * signal + noisy_share / 2, 1.0, -1.0)
        pools.fill(self.pool, u + shift, self.beta)

    def advance(self, seeds: Seeds, stride: int, alone: bool) -> np.ndarray:
        """Take a step for each seed, and return the readings of `pools.advance`."""
        # Shuffle the ranks anew, or the chance patterns of one table would bias the averages.
        ranks, size, block = self.pool.ranks, self.pool.regions.size, self.pool.regions.block
        shuffle(ranks[:size], ~seeds[0])
        ranks[size:] = ranks[:block]
        readings = np.zeros(-(-seeds.size // stride), pools.READING)
        pools.advance(self.pool, self.senders, self.nodes, seeds, stride, alone, readings)
        return readings


def _whole_vectors(members: float) -> int:
    """Round up to a multiple of WIDTH."""
    return WIDTH * math.ceil(members / WIDTH)


def _ensemble(equation: CavityEquation, kinds: tuple[Node, ...]) -> NodeEnsemble:
    """Summarise the equation's kinds of node for the kernels. Degrees differ by one at most."""
    most = max(kind.most for kind in kinds)
    complete = 1.0 - sum(kind.probability for kind in kinds if kind.most < most)
    planted = equation.planted
    rare, rarer_r = min((float(planted.q), +1), (1.0 - planted.q, -1))
    prior = math.exp(2 * equation.field * rarer_r)
    return NodeEnsemble(prior, rare, most, complete, planted.noise.noisy_share)
