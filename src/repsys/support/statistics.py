"""Monte Carlo means with their standard errors."""

import numpy as np
from numpy.typing import ArrayLike

Results = dict[str, float | str | bool | None]  # a cell's results, by column


def mean_and_error(name: str, samples: ArrayLike) -> dict[str, float | None]:
    """{name: mean, name_se: standard error} of independent samples. For one, name_se is None."""
    values = np.asarray(samples, dtype=np.float64)
    error = float(values.std(ddof=1) / np.sqrt(values.size)) if values.size > 1 else None
    return {name: float(values.mean()), f"{name}_se": error}


def batch_mean_and_error(name: str, series: ArrayLike) -> dict[str, float | None]:
    """`mean_and_error` for a correlated series. The error is that of the means of 20 stretches."""
    values = np.asarray(series, dtype=np.float64)
    stretches = np.array_split(values, min(20, values.size))
    estimate = mean_and_error(name, [stretch.mean() for stretch in stretches])
    return estimate | {name: float(values.mean())}
