"""Blame for everybody."""


def praise(p: float) -> tuple[float, float]:
    return 0.0, 0.0
