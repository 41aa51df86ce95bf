"""The NumPy code that the kernels are timed against.

These are the algorithms of the_paper.py, as a NumPy user would tune them: many graphs at once, in
place, and with few readings. That file is written to be read, and timing against it would flatter
the kernels.
"""

import numpy as np

from repsys.inference.padded.slots import Slots
from repsys.model.assumptions import Couplings
from repsys.support.arrays import Floats


def belief_propagation(
    slots: Slots, assumed: Couplings, max_sweeps: int, tolerance: float
) -> tuple[Floats, np.ndarray]:
    """βĥ and the sweeps made, for a batch of regular graphs. Converged graphs drop out."""
    runs, width, n = slots.reverse.shape
    fields, iterations = np.empty((runs, n)), np.zeros(runs, int)
    active = np.arange(runs)
    theta = np.tanh(assumed.beta) * slots.ratings
    sources = slots.reverse + width * n * active[:, None, None]
    h, u, incoming = np.zeros((3, runs, width, n))
    just_converged = np.zeros(runs, bool)
    for sweep in range(max_sweeps + 1):
        np.arctanh(np.multiply(theta, np.tanh(h, out=u), out=u), out=u)
        u.take(sources, out=incoming, mode="clip")
        total = assumed.field + incoming.sum(axis=1)
        finished = (iterations[active] == 0) & (just_converged | (sweep == max_sweeps))
        fields[active[finished]], iterations[active[finished]] = total[finished], sweep
        np.subtract(total[:, None], incoming, out=incoming)
        np.abs(np.subtract(incoming, h, out=u), out=u)
        just_converged = u.max(axis=(1, 2)) < tolerance * assumed.beta
        h, incoming = incoming, h
        running = iterations[active] == 0
        if running.mean() < 0.9:
            active, theta, h, just_converged = (
                a[running] for a in (active, theta, h, just_converged)
            )
            if active.size == 0:
                break
            u, incoming = u[: active.size], incoming[: active.size]
            sources = slots.reverse[active] + width * n * np.arange(active.size)[:, None, None]
    return fields, iterations


def population_dynamics(p: float, q: float, size: int, steps: int) -> tuple[float, float]:
    """The error and λ on a 3-regular graph, from two copies whose gap is rescaled."""
    rng, delta = np.random.default_rng(0), 1e-4
    theta, field = 2 * p - 1, np.arctanh(2 * q - 1)
    u = rng.uniform(-0.01, 0.01, size) + np.array([[0], [delta]])

    def fields(inputs: int) -> Floats:
        h = np.where(rng.random(size) < q, field, -field)
        for parents in rng.integers(size, size=(inputs, size)):
            h = h + u.take(parents, axis=1, mode="clip")
        return h

    readings = []
    for step in range(1, steps + 1):
        h = fields(2)
        np.tanh(h, out=h)
        h *= np.where(rng.random(size) < p, theta, -theta)
        u = np.arctanh(h, out=h)
        if step % 25 == 0:
            growth = np.mean((u[1] - u[0]) ** 2) / delta**2
            u[1] = u[0] + (u[1] - u[0]) / np.sqrt(growth)
            readings.append([np.mean(fields(3)[0] < 0), -np.log(growth) / 25])
    error, rate = np.mean(readings[len(readings) // 5 :], axis=0)
    return error, rate


def dense_radii(slots: Slots, cavity: Floats, assumed: Couplings) -> Floats:
    """Each run's R by LAPACK, at the odds x in `cavity`, of shape (runs, width, n)."""
    runs, width, n = cavity.shape
    sinh, cosh = np.sinh(2 * assumed.beta), np.cosh(2 * assumed.beta)
    slopes = slots.ratings * sinh / (cosh + (cavity + 1 / cavity) / 2)
    radii = np.empty(runs)
    for run in range(runs):
        matrix = np.zeros((width, n, width * n))
        for out in range(width):
            for into in set(range(width)) - {out}:
                matrix[out, np.arange(n), slots.reverse[run, into]] = slopes[run, out]
        radii[run] = np.abs(np.linalg.eigvals(matrix.reshape(width * n, -1))).max()
    return radii
