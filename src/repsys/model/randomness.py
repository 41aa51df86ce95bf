"""Counter-based random numbers (SplitMix64 of Steele, Lea and Flood, 2014).

Word k of a stream depends on (seed, k) alone. So draws vectorise, and a run's numbers do not
depend on which other runs share its batch.
"""

import math

import numpy as np
from numpy.typing import NDArray

from repsys.compiled.jit import kernel

Seeds = NDArray[np.uint64]


@kernel
def random_word(seed: np.uint64, counter: int) -> np.uint64:
    """64 random bits, good as the seed of another stream too."""
    word = seed + np.uint64(counter + 1) * np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@kernel
def uniform(seed: np.uint64, counter: int) -> float:
    """A number in [0, 1)."""
    return np.int64(random_word(seed, counter) >> np.uint64(11)) * 2.0**-53


@kernel
def happens(seed: np.uint64, counter: int, chance: float) -> bool:
    """`uniform(seed, counter) < chance`, in whole numbers, which vectorise on more CPUs."""
    bits = np.int64(random_word(seed, counter) >> np.uint64(11))
    return bool(bits < math.ceil(chance * 2.0**53))


@kernel
def index_below(word: np.uint64, size: int | np.uint64) -> np.uint64:
    """An index in [0, size) from the low half of a random word."""
    return ((word & np.uint64(0xFFFFFFFF)) * np.uint64(size)) >> np.uint64(32)


@kernel
def spawn(seed: np.uint64, first: int, count: int) -> Seeds:
    """The seeds of streams number first, first + 1, …"""
    seeds = np.empty(count, np.uint64)
    for k in range(count):
        seeds[k] = random_word(seed, first + k)
    return seeds
