"""The directed model, in which a rating's chance depends on both reputations in any way."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from repsys.inference.class_names import are_swapped
from repsys.inference.sequential.likelihoods import uncertain
from repsys.inference.sequential.network import GIVEN, RECEIVED
from repsys.support.arrays import Floats


@dataclass(frozen=True)
class DirectedModel:
    """Each rating is positive, independently, with the chance table[rater's class, ratee's]."""

    table: Floats
    q: float

    def likelihoods(self) -> Floats:
        """The product of the chances of a pair's two ratings. A missing rating counts as 1."""
        by_sign = np.array([uncertain(1 - self.table), np.ones((2, 2)), uncertain(self.table)])
        return by_sign[GIVEN + 1] * by_sign[RECEIVED + 1].transpose(0, 2, 1)

    def fitted(self, pairs: Floats) -> Self:
        """The model in which each entry of the table is its expected share of positive ratings."""
        positive, negative = (
            pairs[sign == GIVEN].sum(axis=0) + pairs[sign == RECEIVED].sum(axis=0).T
            for sign in (1, -1)
        )
        total = positive + negative
        table = np.divide(positive, total, self.table.copy(), where=total > 0)
        return replace(self, table=table)

    def mirrored(self) -> Self:
        return replace(self, table=self.table[::-1, ::-1], q=1 - self.q)

    def has_swapped_classes(self, pairs: Floats) -> bool:
        ratings = pairs.sum(axis=(1, 2)) @ (abs(GIVEN) + abs(RECEIVED))
        return are_swapped(np.ascontiguousarray(self.table), self.q, round(ratings))
