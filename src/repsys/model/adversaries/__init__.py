"""How unreliable entities rate. To add a strategy, write a file beside this and register it here.

A strategy maps p to (praise_good, praise_bad): the chances that an unreliable rater gives a
positive rating to a reliable entity, and to one of its own kind.
"""

from repsys.model.adversaries import badmouthing, collusion, liar, mimic, random, stuffing
from repsys.model.records import Adversary

ADVERSARIES: dict[str, Adversary] = {
    "liar": liar.praise,
    "random": random.praise,
    "mimic": mimic.praise,
    "stuffing": stuffing.praise,
    "badmouthing": badmouthing.praise,
    "collusion": collusion.praise,
}
