"""The methods of `simulate`. To add one, write a file beside this and register it here."""

from repsys.inference.method import Method
from repsys.inference.methods import bp

METHODS: dict[str, Method] = {
    "bp": bp.BP,
}
