"""Rating just as a reliable entity would."""


def praise(p: float) -> tuple[float, float]:
    return p, 1 - p
