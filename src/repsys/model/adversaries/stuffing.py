"""Ballot stuffing: praise for everybody."""


def praise(p: float) -> tuple[float, float]:
    return 1.0, 1.0
