"""Coin tosses, whoever is rated."""


def praise(p: float) -> tuple[float, float]:
    return 0.5, 0.5
