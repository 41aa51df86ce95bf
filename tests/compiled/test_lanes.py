import math

import numba
import numpy as np
import pytest

from repsys.compiled.lanes import (
    WIDTH,
    aligned,
    anywhere,
    filled,
    row,
    store,
    take,
    total,
    where,
    window,
)


@numba.njit(error_model="numpy")
def _formula(a, b, out):
    for i in range(len(a)):
        x, y = row(a, i), row(b, i)
        z = where((x > y) ^ (x < 0) | (y == 1), x * y + 1, 2 / x - y)
        z += math.sqrt(abs(max(x, y))) * min(x, 0.5)
        store(out, i, z)


@pytest.mark.parametrize(
    ("dtype", "shape"), [(np.float32, (50, WIDTH)), (np.float64, (50, WIDTH)), (np.float32, (50,))]
)
def test_arithmetic_rounds_just_as_numpy_s_does(dtype, shape):
    x, y = np.random.default_rng(0).normal(size=(2, *shape)).astype(dtype)
    y[::7] = 1
    out = np.empty(shape)
    _formula(x, y, out)
    expected = np.where((x > y) ^ (x < 0) | (y == 1), x * y + 1, 2 / x - y)
    assert (out == expected + np.sqrt(abs(np.maximum(x, y))) * np.minimum(x, 0.5)).all()


def test_a_window_begins_anywhere_and_integers_wrap_around():
    @numba.njit
    def probe(values, start):
        lanes = window(values, start)
        return total(lanes), total(filled(lanes, 3)), anywhere(lanes * 2**27 < 0)

    values = np.arange(20, dtype=np.int32)
    for start in range(13):
        part = values[start : start + WIDTH]
        assert probe(values, start) == (part.sum(), 3 * WIDTH, part.max() >= 16)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_take_is_indexing(dtype):
    @numba.njit
    def probe(values, indices, start, out):
        store(out, 0, take(values, indices, start))

    rng, out = np.random.default_rng(0), np.empty(WIDTH, dtype)
    values, indices = rng.random(70_000).astype(dtype), rng.integers(70_000, size=20, dtype="u4")
    for start in range(13):
        probe(values, indices, start, out)
        assert (out == values[indices[start : start + WIDTH]]).all()


def test_aligned_arrays_begin_on_a_cache_line():
    for length in range(1, 20):
        array = aligned((length, 3), np.float32)
        assert (array.ctypes.data % 64, array.shape, array.any()) == (0, (length, 3), False)
