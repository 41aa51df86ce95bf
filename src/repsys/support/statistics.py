"""Monte Carlo means with their standard errors."""

import numpy as np
from numpy.typing import ArrayLike

Results = dict[str, float | str | bool | None]


def mean_and_error(name: str, samples: ArrayLike) -> dict[str, float | None]:
    """{name: mean, name_se: standard error} of independent samples. One sample has no error."""
    values = np.asarray(samples, dtype=np.float64)
    error = float(values.std(ddof=1) / np.sqrt(values.size)) if values.size > 1 else None
    return {name: float(values.mean()), f"{name}_se": error}


def batch_mean_and_error(name: str, series: ArrayLike) -> dict[str, float | None]:
    """The same for a correlated time series: the error comes from the means of 20 stretches."""
    values = np.asarray(series, dtype=np.float64)
    stretches = np.array_split(values, min(20, values.size))
    estimate = mean_and_error(name, [stretch.mean() for stretch in stretches])
    return estimate | {name: float(values.mean())}
