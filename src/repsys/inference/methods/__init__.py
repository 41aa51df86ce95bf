"""The methods of `simulate`. To add one, write a file beside this and list it here.

A method may import the rest of `inference`, but not this list: adding to it must change no piece.
"""

from repsys.inference.method import Method
from repsys.support.registry import registry

METHODS: dict[str, Method] = registry(
    __name__,
    {
        "bp": "bp:BP",
        "aware": "aware:AWARE",
        "learnt": "learnt:LEARNT",
        "averaged": "averaged:AVERAGED",
        "reinforced": "reinforced:REINFORCED",
        "survey": "survey:SURVEY",
        "exact": "exact:EXACT",
        "eigentrust": "eigentrust:EIGENTRUST",
        "sbm": "sbm:SBM",
        "pretrusted": "pretrusted:PRETRUSTED",
        "sybilrank": "sybilrank:SYBILRANK",
        "sybilbelief": "sybilbelief:SYBILBELIEF",
    },
)
