"""The kernels of population dynamics.

A pool has shape (types, 2, size). For each type of receiver it holds biases w = exp(2βu), in
random order, and the variances v of their perturbations. Perturbations from different branches
have independent signs, so variances add, and a bond multiplies them by (∂u/∂h)².

Sampling is stratified, which keeps Appendix B's distribution and has less noise:
- each kind of node (type, degree, r) fills a stretch in proportion to its probability;
- each input is the pool rotated by a random offset, so all members are used equally often;
- ξ = −1 strikes the positive and the negative fields each in its due share.
"""

import numpy as np

from repsys.arrays import Floats, Indices, Integers
from repsys.jit import kernel
from repsys.model.randomness import random_word, uniform

NODE = np.dtype([("probability", "f8"), ("type", "i8"), ("inputs", "i8"), ("prior", "f8")])


@kernel
def evolve(
    pool: Floats,
    senders: np.ndarray,
    signal: Floats,
    bond: float,
    shuffle: Indices,
    seeds: np.ndarray,
    by_sign: bool,
) -> None:
    """Advance the pool by one step per seed. P(ξ = +1) is signal[sender's type, receiver's].

    Without `by_sign` no draw depends on the fields, so two copies can share their disorder.
    """
    types, _, size = pool.shape
    odds, variance, members = np.empty(size), np.empty(size), np.empty(2 * size)
    for seed in seeds:
        bounds = _draw_fields(pool, senders, random_word(seed, 0), odds, variance)
        for receiver in range(types):
            for k in range(senders.size):
                a, b = bounds[k], bounds[k + 1]
                flipped = 1 - signal[senders[k].type, receiver]
                flip_seed = random_word(seed, 1 + k * types + receiver)
                up, down = _flip_ranges(odds[a:b], flipped, flip_seed, by_sign)
                _pass_through_bonds(odds[a:b], variance[a:b], bond, up, down, members[2 * a :])
            _shuffle(members, shuffle, pool[receiver, 0], pool[receiver, 1])


@kernel
def measure(
    pool: Floats, nodes: np.ndarray, seed: np.uint64, tie: float
) -> tuple[float, float, float]:
    """The error, ⟨m⟩ and ⟨m²⟩ of a sample of nodes, with m = tanh βĥ = (x − 1)/(x + 1)."""
    size = pool.shape[2]
    odds, local = np.empty(size), np.empty(size)
    _draw_fields(pool, nodes, seed, odds, local)
    for i in range(size):
        local[i] = (odds[i] - 1) / (odds[i] + 1)
    signs, first, second = 0, 0.0, 0.0
    for m in local:
        signs += int(m > tie) - int(m < -tie)
        first += m
        second += m * m
    return (1 - signs / size) / 2, first / size, second / size


@kernel
def rescale(pool: Floats, shares: Floats) -> float:
    """Divide the variances by their mean, and return −ln of it. If they have died out, restart."""
    types, _, size = pool.shape
    mean = 0.0
    for receiver in range(types):
        for i in range(size):
            mean += shares[receiver] / size * pool[receiver, 1, i]
    if mean < 1e-300:
        pool[:, 1] = 1.0
        return np.inf
    for receiver in range(types):
        for i in range(size):
            pool[receiver, 1, i] *= 1 / mean
    return -np.log(mean)


@kernel
def _draw_fields(
    pool: Floats, nodes: np.ndarray, seed: np.uint64, odds: Floats, variance: Floats
) -> Integers:
    """Fill in x = exp(2βh) and its variance, and return the bounds of each kind's stretch."""
    size = odds.size
    spacing = size // max(1, max(nodes["inputs"]))  # keeps the inputs of a node distinct
    rotation = int(uniform(seed, 0) * size)
    bounds = np.zeros(nodes.size + 1, np.int64)
    filled = uniform(seed, 1)  # rounds the stretches without bias
    for k in range(nodes.size):
        filled += nodes[k].probability * size
        bounds[k + 1] = size if k == nodes.size - 1 else min(int(filled), size)
        a, b = bounds[k], bounds[k + 1]
        w, v = pool[nodes[k].type, 0], pool[nodes[k].type, 1]
        offsets = np.empty(nodes[k].inputs, np.int64)
        for j in range(offsets.size):
            offsets[j] = rotation + int((j + uniform(seed, 2 + j)) * spacing)
        while a < b:  # in pieces within which no input wraps around
            firsts = (a + offsets) % size
            end = min(b, a + size - max(firsts)) if firsts.size else b
            _combine(w, v, firsts, nodes[k].prior, odds[a:end], variance[a:end])
            a = end
    return bounds


@kernel
def _combine(
    w: Floats, v: Floats, firsts: Integers, prior: float, odds: Floats, variance: Floats
) -> None:
    """x = prior × Π w and its variance Σ v, over the inputs that begin at `firsts`."""
    size, done = np.uint64(odds.size), 0
    if firsts.size >= 2:
        j, k, done = np.uint64(firsts[0]), np.uint64(firsts[1]), 2
        for i in range(size):
            odds[i] = prior * w[j + i] * w[k + i]
            variance[i] = v[j + i] + v[k + i]
    else:
        odds[:], variance[:] = prior, 0.0
    for first in firsts[done:]:
        j = np.uint64(first)
        for i in range(size):
            odds[i] *= w[j + i]
            variance[i] += v[j + i]


@kernel
def _flip_ranges(odds: Floats, share: float, seed: np.uint64, by_sign: bool) -> tuple[int, int]:
    """The indices below which positive fields, and the others, meet ξ = −1."""
    cut = min(int(share * odds.size + uniform(seed, 0)), odds.size)
    if not by_sign:
        return cut, cut
    before, after = _count_positive(odds[:cut]), _count_positive(odds[cut:])
    positive = before + after
    up = int(share * positive + uniform(seed, 1))
    down = int(share * (odds.size - positive) + uniform(seed, 2))
    return _move(odds, cut, up - before, True), _move(odds, cut, down - (cut - before), False)


@kernel
def _count_positive(odds: Floats) -> int:
    count = 0
    for i in range(odds.size):
        count += odds[i] > 1
    return count


@kernel
def _move(odds: Floats, cut: int, missing: int, positive: bool) -> int:
    """Move the cut until it has `missing` more fields of the given sign below it."""
    while missing > 0 and cut < odds.size:
        missing -= (odds[cut] > 1) == positive
        cut += 1
    while missing < 0:
        cut -= 1
        missing += (odds[cut] > 1) == positive
    return cut


@kernel
def _pass_through_bonds(
    odds: Floats, variance: Floats, bond: float, up: int, down: int, members: Floats
) -> None:
    """w = (K x + 1)/(x + K) and ∂u/∂h = (K² − 1) x / [(K x + 1)(x + K)], with one division."""
    for i in range(odds.size):
        x = min(max(odds[i], 1e-100), 1e100)  # w has long saturated; keeps x² finite
        top, bottom = bond * x + 1, x + bond
        inverse = 1 / (top * bottom)
        slope = (bond * bond - 1) * x * inverse
        winner = bottom if i < (up if x > 1 else down) else top  # ξ = −1 turns w into 1/w
        members[2 * i] = winner * winner * inverse
        members[2 * i + 1] = slope * slope * variance[i]


@kernel
def _shuffle(members: Floats, order: Indices, w: Floats, v: Floats) -> None:
    for i in range(order.size):
        member = np.uint64(2) * order[i]
        w[i], v[i] = members[member], members[member + np.uint64(1)]
