"""Which of two learnt classes is the reliable one.

The likelihood of the ratings stays the same when the classes swap names, so EM cannot tell. We
assume that most entities are honest, unless the way in which they rate shows that they are not.
"""

from repsys.compiled.jit import bare_kernel
from repsys.support.arrays import Floats

# An honest class praises its own kind with some chance p > ½, and the other with 1 − p.
_LEAST_PREFERENCE = 0.1  # the first chance must exceed the second by this much
_MOST_IMBALANCE = 0.1  # their sum may miss 1 by this much,
_SAMPLING_ERROR = 4.5  # or by this much over the square root of the number of ratings


@bare_kernel
def are_swapped(praise: Floats, share: float, ratings: int) -> bool:
    """Whether class 1, and not class 0, is the reliable one.

    praise[rater's class, ratee's class] is the chance of a positive rating, and `share` is that of
    class 0. The larger class is reliable if it rates as an honest one does. Otherwise the reliable
    are those whom a random rater likes better.
    """
    larger = 0 if share >= 0.5 else 1
    of_own, of_other = praise[larger, larger], praise[larger, 1 - larger]
    allowed = max(_MOST_IMBALANCE, _SAMPLING_ERROR / max(ratings, 1) ** 0.5)
    if of_own - of_other > _LEAST_PREFERENCE and abs(of_own + of_other - 1) < allowed:
        return larger == 1
    lead = share * (praise[0, 0] - praise[0, 1]) + (1 - share) * (praise[1, 0] - praise[1, 1])
    return bool(lead < 0)
