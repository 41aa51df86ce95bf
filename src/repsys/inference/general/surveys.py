"""Survey propagation: one step of replica symmetry breaking, with Parisi's parameter m.

A message, or *survey*, is a distribution Q(u) of biases. The fields h and u here include β:

    Q(u) ∝ ∫ Π_k Q_k(u_k) (cosh h / cosh u)^m δ(u − atanh(tanh βJ tanh h)),   h = βB + Σ_k u_k

The plain algorithm holds each Q on a grid over [−β, β]. To update one, it convolves the incoming
surveys into the distribution of h, and multiplies that by a fixed matrix from h to u. Surveys are
updated in place, one after another. The code looks different because:

- WIDTH points of a grid are computed at once (`repsys.compiled.lanes`);
- all surveys and partial convolutions lie in one array, `memory`, with zeros between them, so that
  a convolution needs no test for the ends;
- the matrix is banded, and only its band is visited.
"""

from typing import NamedTuple

import numpy as np

from repsys.compiled.jit import kernel
from repsys.compiled.lanes import WIDTH, filled, inlined, store, total, window
from repsys.inference.general.graph import Graph, Ratings, graph_of, ratings_of, write_estimates
from repsys.inference.method import Estimates, empty_estimates
from repsys.model.assumptions import alpha, couplings
from repsys.model.graphs import degrees_of
from repsys.model.instance import Instance
from repsys.model.records import Assumed
from repsys.support.arrays import Floats, Integers

HALF = 12
POINTS = 2 * HALF + 1  # of the grid of u, whose point number HALF is u = 0
_ROW = POINTS + WIDTH - 1  # a survey, and the zeros that a convolution reads beside it
_SETTLED = 1e-4  # The sweeps stop once the mean L1 change of a survey is below this.
# The grid's spacing is β / 12. At a larger β than this it no longer resolves the field βB, and the
# surveys stay undecided however clear the ratings are.
_MAX_BETA = alpha(1 - 1e-4)


class _Grid(NamedTuple):
    """The fixed tables of an update. The grid of h is spaced as that of u, and centred on βB."""

    # (J, h, u), flat: the weight (cosh h / cosh u)^m, split between the two nearest points of u
    transfer: Floats
    nonzero: Integers  # (J, WIDTH points of u, 2): the first and last h with any weight there
    good: Floats  # by h: the weight of being reliable, cosh^m h × (1 + tanh h) / 2
    bad: Floats  # by h: the weight of being unreliable, cosh^m h × (1 − tanh h) / 2


def survey_propagation(
    batch: Instance, assumed: Assumed, parisi: float, max_sweeps: int
) -> Estimates:
    """Each entity's odds of being reliable, starting from uniform surveys."""
    degree = max(int(degrees_of(batch.pairs, batch.reputations.shape[1]).max()), 1)
    found = empty_estimates(batch, even=1.0)
    if assumed.q_hat == 0.5:  # Every survey stays symmetric, and only rounding could break a tie.
        found.scores[:], found.iterations[:], found.converged[:] = 1, 1, True
    else:
        _run_surveys(ratings_of(batch), _grid(assumed, parisi, degree), max_sweeps, found)
    return found


def _grid(assumed: Assumed, m: float, degree: int) -> _Grid:
    """The tables for nodes with up to `degree` neighbours."""
    beta, field = couplings(*assumed, int(np.ceil(degree * max(abs(m), 1))))
    beta = min(max(beta, -_MAX_BETA), _MAX_BETA)
    h = field + abs(beta) * np.arange(-HALF * degree, HALF * degree + 1) / HALF
    u = (_log_cosh(h + beta) - _log_cosh(h - beta)) / 2
    place = np.clip(HALF * (1 + u / abs(beta)), 0, POINTS - 1)
    tilt = m * (_log_cosh(h) - _log_cosh(np.array(field)))
    nearness = np.maximum(1 - np.abs(place[:, None] - np.arange(POINTS)), 0)
    weights = np.exp(tilt - m * _log_cosh(u))[:, None] * nearness
    transfer = np.zeros((2, h.size, _ROW))
    transfer[..., :POINTS] = weights[:, ::-1], weights  # J = −1 mirrors u
    reaches = transfer.reshape(2, h.size, -1, WIDTH).max(axis=3) > 0
    nonzero = np.stack(
        [reaches.argmax(axis=1), h.size - 1 - reaches[:, ::-1].argmax(axis=1)], axis=2
    )
    good, bad = (np.exp(tilt - np.logaddexp(0, -2 * sign * h)) for sign in (1, -1))
    return _Grid(transfer.ravel(), nonzero, good, bad)


def _log_cosh(x: Floats) -> Floats:
    return np.logaddexp(x, -x) - np.log(2)


@kernel
def _run_surveys(ratings: Ratings, grid: _Grid, max_sweeps: int, found: Estimates) -> None:
    """Sweep each instance until it settles, and fill `found` with its nodes' odds."""
    odds, fresh = np.empty(ratings.n), np.empty(_ROW)
    for run in range(len(found.scores)):
        graph = graph_of(ratings, run)
        # This holds a row of zeros, the survey that each slot receives, and two convolutions.
        memory = np.zeros(_offset_of(graph.kinds.size) + 2 * (grid.good.size + _ROW))
        for slot in range(graph.kinds.size):
            for point in range(POINTS):
                memory[_offset_of(slot) + point] = 1 / POINTS
        change, sweeps = np.inf, 0
        while change >= _SETTLED and sweeps < max_sweeps:
            change, sweeps = _sweep(graph, grid, memory, fresh), sweeps + 1

        for node in range(ratings.n):
            first, size = _sum_of_biases(memory, graph, node, np.int64(-1))
            offset = (grid.good.size - size) // 2
            good = bad = 0.0
            for k in range(size):
                good += memory[first + k] * grid.good[offset + k]
                bad += memory[first + k] * grid.bad[offset + k]
            odds[node] = good / bad
        write_estimates(found, run, graph, odds, sweeps, change < _SETTLED)


@inlined
def _offset_of(slot: int) -> int:
    """Where in `memory` the survey that a slot receives begins."""
    return int(np.int64(slot) + 1) * _ROW


@inlined
def _sweep(graph: Graph, grid: _Grid, memory: Floats, fresh: Floats) -> float:
    """Update every survey once, with `fresh` as scratch space. Return the mean L1 change."""
    changes = zero = filled(window(memory, 0), 0)
    for node in range(graph.degrees.size):
        for skipped in range(np.int64(graph.degrees[node])):
            slot, masses = graph.rows[skipped] + node, zero
            kind, target = graph.kinds[slot], _offset_of(graph.reverse[slot])
            if kind == 1 or kind == 2:  # J = 0, so all the weight is at u = 0.
                for point in range(_ROW):
                    fresh[point] = point == HALF
                scale = 1.0
            else:
                first, size = _sum_of_biases(memory, graph, node, skipped)
                offset, sign = (grid.good.size - size) >> 1, kind & 1
                for vector in range(_ROW // WIDTH):
                    mass, (lowest, highest) = zero, grid.nonzero[sign, vector]
                    for h in range(max(lowest, offset), min(highest + 1, offset + size)):
                        entry = (sign * grid.good.size + h) * _ROW + vector * WIDTH
                        mass += memory[np.uint64(first + h - offset)] * window(grid.transfer, entry)
                    store(fresh, vector * WIDTH, mass)
                    masses += mass
                scale = 1 / total(masses)
            for point in range(0, _ROW, WIDTH):
                new = scale * window(fresh, point)
                changes += abs(new - window(memory, target + point))
                store(memory, target + point, new)
    return total(changes) / max(graph.kinds.size, 1)


@inlined
def _sum_of_biases(memory: Floats, graph: Graph, node: int, skipped: int) -> tuple[int, int]:
    """Convolve the surveys that a node receives, except that in its slot number `skipped`.

    Return where in `memory` this distribution of Σ u begins, and its size. −1 skips no slot.
    """
    spare = _offset_of(graph.kinds.size)
    other = (spare + memory.size) >> 1
    first, size, memory[other] = other, 1, 1.0
    for k in range(graph.degrees[node]):
        if k != skipped:
            survey = _offset_of(graph.rows[k] + node)
            if size == 1:
                first = survey
            else:
                _convolve(memory, first, size, survey, spare)
                first, spare, other = spare, other, spare
            size += POINTS - 1
    return first, size


@inlined
def _convolve(memory: Floats, first: int, size: int, survey: int, result: int) -> None:
    """Convolve the `size` points at `first` with the survey at `survey`, and write to `result`.

    All three are offsets in `memory`. Zeros are written after the result, for the next convolution
    to read.
    """
    for k in range(0, size + POINTS + WIDTH - 2, WIDTH):
        even = odd = filled(window(memory, 0), 0)  # Two sums can be added to at once.
        point, end = max(k - size + 1, 0), min(k + WIDTH, POINTS)
        while point < end:
            even += memory[np.uint64(survey + point)] * window(memory, first + k - point)
            odd += memory[np.uint64(survey + point + 1)] * window(memory, first + k - point - 1)
            point += 2
        store(memory, result + k, even + odd)
