"""How unreliable entities rate. To add an adversary, write a file beside this and list it here.

An adversary may import the rest of `model`, but not this list: adding to it must change no piece.
"""

from repsys.model.records import Adversary
from repsys.support.registry import registry

ADVERSARIES: dict[str, Adversary] = registry(
    __name__,
    {
        "liar": "strategies:liar",
        "random": "strategies:random",
        "mimic": "strategies:mimic",
        "stuffing": "strategies:stuffing",
        "badmouthing": "strategies:badmouthing",
        "collusion": "strategies:collusion",
        "gang": "gang:gang",
        "custom": "strategies:custom",
    },
)
