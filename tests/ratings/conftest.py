import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def market():
    """Ratings that the paper's model cannot explain: ids below 60 are frauds, whom everybody rates
    badly, and ids that end in 0 are harsh raters."""
    rng = np.random.default_rng(0)
    raters, ratees = np.divmod(rng.choice(400**2, 6000, replace=False), 400)
    chance = np.where(ratees < 60, 0.25, 0.97) * np.where(raters % 10 == 0, 0.5, 1)
    signs = np.where(rng.random(len(chance)) < chance, 1, -1)
    columns = {"rater": raters, "ratee": ratees, "rating": signs, "time": np.arange(len(signs))}
    return pd.DataFrame(columns).query("rater != ratee")
