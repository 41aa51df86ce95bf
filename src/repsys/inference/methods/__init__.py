"""The methods of `simulate`. To add one, write a file beside this and register it here."""

from repsys.inference.method import Method
from repsys.inference.methods import (
    averaged,
    aware,
    bp,
    eigentrust,
    exact,
    learnt,
    reinforced,
    survey,
)

METHODS: dict[str, Method] = {
    "bp": bp.BP,
    "aware": aware.AWARE,
    "learnt": learnt.LEARNT,
    "averaged": averaged.AVERAGED,
    "reinforced": reinforced.REINFORCED,
    "survey": survey.SURVEY,
    "exact": exact.EXACT,
    "eigentrust": eigentrust.EIGENTRUST,
}
