"""The paper's adversary, which reports the opposite of what a reliable rater would."""


def praise(p: float) -> tuple[float, float]:
    return 1 - p, p
