"""Adversaries whose unreliable entities all follow one strategy.

Each maps p to (praise_good, praise_bad): the chances that an unreliable rater gives a positive
rating to a reliable entity, and to one of its own kind.
"""

from typing import Annotated

from pydantic import Field

from repsys.support.errors import InputError


def liar(p: float) -> tuple[float, float]:
    """The paper's adversary, which reports the opposite of what a reliable rater would."""
    return 1 - p, p


def random(p: float) -> tuple[float, float]:
    """Coin tosses, whoever is rated."""
    return 0.5, 0.5


def mimic(p: float) -> tuple[float, float]:
    """Ratings just like those of a reliable entity."""
    return p, 1 - p


def stuffing(p: float) -> tuple[float, float]:
    """Ballot stuffing: praise for everybody."""
    return 1.0, 1.0


def badmouthing(p: float) -> tuple[float, float]:
    """Blame for everybody."""
    return 0.0, 0.0


def collusion(p: float) -> tuple[float, float]:
    """Nothing but praise for each other, hidden behind honest ratings of the reliable."""
    return p, 1.0


PraiseGood = Annotated[
    float | None, Field(ge=0, le=1, description="the chance of praising a reliable entity")
]
PraiseBad = Annotated[
    float | None, Field(ge=0, le=1, description="the chance of praising an unreliable entity")
]


def custom(
    p: float, *, praise_good: PraiseGood = None, praise_bad: PraiseBad = None
) -> tuple[float, float]:
    """Any two chances."""
    if praise_good is None or praise_bad is None:
        raise InputError("the adversary custom needs both praise_good and praise_bad")
    return praise_good, praise_bad


NAMED = (liar, random, mimic, stuffing, badmouthing, collusion)  # those that need no option
