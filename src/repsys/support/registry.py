"""Tables of the pieces on offer, in which adding a piece is one line."""

from pkgutil import resolve_name
from typing import Any


def registry(package: str, places: dict[str, str]) -> dict[str, Any]:
    """Import each piece from its place in the package, which is written `module:NAME`."""
    return {name: resolve_name(f"{package}.{place}") for name, place in places.items()}
