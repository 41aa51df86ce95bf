"""Honest ratings of the reliable, and nothing but praise for each other."""


def praise(p: float) -> tuple[float, float]:
    return p, 1.0
