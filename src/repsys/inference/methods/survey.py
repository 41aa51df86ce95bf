"""Survey propagation: one step of replica symmetry breaking, with Parisi's parameter m.

A message is a distribution Q(u) of biases, on a grid over [−β, β]. Fields here include β.

    Q(u) ∝ ∫ Π_k Q_k(u_k) (cosh h / cosh u)^m δ(u − atanh(tanh βJ tanh h)),   h = βB + Σ_k u_k

So the distribution of h is a convolution, on a grid of the same spacing.
"""

from typing import NamedTuple

import numpy as np

from repsys.arrays import Floats, Indices
from repsys.errors import InputError
from repsys.inference.method import Cost, Estimates, Method, blank
from repsys.inference.ragged.graph import Graph, Ratings, connect, ratings_of, record
from repsys.jit import kernel
from repsys.model.assumptions import couplings
from repsys.model.graphs import degrees_of
from repsys.model.instance import Instance
from repsys.model.records import Assumed, Planted, Run

HALF = 12
POINTS = 2 * HALF + 1
_MARGIN = 4  # zeros on both sides of a distribution that is to be convolved
_SETTLED = 1e-4  # the mean L1 change of a survey
_MAX_DEGREE = 32  # a node's time grows as its degree cubed


class _Grid(NamedTuple):
    """By point of the grid of h, whose middle is βB."""

    below: Indices  # the point of u's grid just below the bias that h sends along J = +1
    to_below: Floats  # the weight (cosh h / cosh u)^m, split linearly with the next point
    to_above: Floats
    good: Floats  # cosh^m h × (1 ± tanh h) / 2
    bad: Floats


def infer(
    batch: Instance, planted: Planted, assumed: Assumed, run: Run, parisi: float
) -> Estimates:
    degree = max(int(degrees_of(batch.pairs, planted.n).max()), 1)
    grid, found = _grid(assumed, parisi, degree), blank(batch, even=1.0)
    _survey(ratings_of(batch), grid, run.max_sweeps, found)
    return found


def _grid(assumed: Assumed, m: float, degree: int) -> _Grid:
    beta, field = couplings(*assumed, int(np.ceil(degree * max(abs(m), 1))))
    h = field + abs(beta) * np.arange(-HALF * degree, HALF * degree + 1) / HALF
    u = (_log_cosh(h + beta) - _log_cosh(h - beta)) / 2
    place = np.clip(HALF * (1 + u / abs(beta)), 0, POINTS - 1)
    below = np.minimum(place.astype(np.uint32), POINTS - 2)
    tilt = m * (_log_cosh(h) - _log_cosh(np.array(field)))
    weight = np.exp(tilt - m * _log_cosh(u))
    good, bad = (np.exp(tilt - np.logaddexp(0, -2 * sign * h)) for sign in (1, -1))
    return _Grid(below, weight * (below + 1 - place), weight * (place - below), good, bad)


def _log_cosh(x: Floats) -> Floats:
    return np.logaddexp(x, -x) - np.log(2)


@kernel
def _survey(ratings: Ratings, grid: _Grid, max_sweeps: int, found: Estimates) -> None:
    work, odds = np.zeros((2, grid.below.size + 2 * _MARGIN)), np.empty(ratings.n)
    for run in range(len(found.scores)):
        graph = connect(ratings, run)
        received = np.full((graph.kinds.size, POINTS), 1 / POINTS)
        change, sweeps = np.inf, 0
        while change >= _SETTLED and sweeps < max_sweeps:
            change, sweeps = _sweep(graph, grid, received, work), sweeps + 1

        for node, degree in enumerate(graph.degrees):
            row, size = _sum_of(received, graph.rows, node, degree, -1, work)
            offset = (grid.below.size - size) // 2
            good = bad = 0.0
            for k in range(size):
                good += work[row, _MARGIN + k] * grid.good[offset + k]
                bad += work[row, _MARGIN + k] * grid.bad[offset + k]
            odds[node] = good / bad
        record(found, run, graph, odds, sweeps, change < _SETTLED)


@kernel
def _sweep(graph: Graph, grid: _Grid, received: Floats, work: Floats) -> float:
    """Visit the nodes in turn. Return the mean L1 change."""
    below, to_below, to_above, _, _ = grid
    lower, upper, changes = np.zeros(POINTS), np.zeros(POINTS + 1), np.zeros(POINTS)
    for node, degree in enumerate(graph.degrees):
        for skipped in range(degree):
            slot = graph.rows[skipped] + node
            kind, target = graph.kinds[slot], graph.reverse[slot]
            if kind == 1 or kind == 2:  # J = 0
                lower[HALF] = total = 1.0
            else:
                row, size = _sum_of(received, graph.rows, node, degree, skipped, work)
                offset, total = np.uint64((below.size - size) // 2), 0.0
                for k in range(np.uint64(size)):
                    chance, point = work[row, np.uint64(_MARGIN) + k], below[offset + k]
                    down, up = chance * to_below[offset + k], chance * to_above[offset + k]
                    lower[point] += down
                    upper[point + np.uint32(1)] += up
                    total += down + up
            scale = 1 / total
            for point in range(POINTS):
                value = scale * (lower[point] + upper[point])
                lower[point] = upper[point] = 0.0
                place = np.uint64(point if kind else POINTS - 1 - point)  # J = −1 mirrors u
                changes[point] += abs(value - received[target, place])
                received[target, place] = value
    change = 0.0
    for value in changes:
        change += value
    return change / max(len(received), 1)


@kernel
def _sum_of(
    surveys: Floats, rows: Indices, node: int, degree: int, skipped: int, work: Floats
) -> tuple[int, int]:
    """The distribution of Σ u over a node's slots but one: its row in `work`, and its size."""
    row, size = 0, 1
    work[0, _MARGIN] = 1.0
    for k in range(degree):
        if k == skipped:
            continue
        slot = np.uint64(rows[k] + node)
        if size == 1:
            for point in range(POINTS):
                work[0, _MARGIN + point] = surveys[slot, point]
        else:
            for point in range(_MARGIN):
                work[row, np.uint64(_MARGIN + size + point)] = 0.0
            _convolve(work[row], surveys[slot], work[1 - row, _MARGIN:][: size + POINTS - 1])
            row = 1 - row
        size += POINTS - 1
    return row, size


@kernel
def _convolve(x: Floats, survey: Floats, result: Floats) -> None:
    """Five points of the survey at a time, so that the loop along x vectorises."""
    for k in range(result.size):
        result[k] = 0.0
    for first in range(0, POINTS, 5):
        a, b, c = survey[first], survey[first + 1], survey[first + 2]
        d, e = survey[first + 3], survey[first + 4]
        y = result[first:]
        for k in range(result.size - POINTS + 5):
            y[k] += (a * x[k + 4] + b * x[k + 3]) + (c * x[k + 2] + d * x[k + 1]) + e * x[k]


def _check(planted: Planted) -> None:
    largest = planted.topology.max_degree(planted.n, planted.degree)
    if largest > _MAX_DEGREE:
        raise InputError(f"it takes degrees up to {_MAX_DEGREE}, and these reach {largest:.0f}")


def _cost(planted: Planted, max_sweeps: int, parisi: float) -> Cost:
    spread = 0 if planted.topology.regular else 1.5
    return Cost(15 * max_sweeps * (planted.degree + spread) ** 2, bytes=350)


SURVEY = Method(__name__, infer, ("parisi",), _check, _cost)
