"""The majority rule of section 2, and the binomial formula for its error."""

import math

import numpy as np

from repsys.inference.parallel.slots import Slots


def majority_votes(slots: Slots) -> np.ndarray:
    """Σ_k J_ki for each run and node. Its sign is the estimate."""
    return slots.ratings.sum(axis=1, dtype=np.int8)


def majority_error(p: float, q: float, degree: int) -> float:
    """The chance that the vote on a node goes wrong, a split vote counting as half."""
    right = p * q + (1 - p) * (1 - q)  # the paper's ϖ
    return sum(
        math.comb(degree, wrong)
        * (1 - right) ** wrong
        * right ** (degree - wrong)
        * (0.5 if 2 * wrong == degree else 1.0)
        for wrong in range((degree + 1) // 2, degree + 1)
    )
