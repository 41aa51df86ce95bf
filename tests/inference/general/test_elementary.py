import numpy as np
import pytest

from repsys.inference.general.elementary import exp, log


def test_log_and_exp_are_good_to_eight_digits():
    x = np.concatenate([np.linspace(-690, 690, 2001), np.linspace(-1, 1, 2001)])
    assert [exp(value) for value in x] == pytest.approx(np.exp(x), rel=1e-8, abs=0)
    assert [log(value) for value in np.exp(x)] == pytest.approx(x, abs=1e-8)
    assert (exp(0.0), log(1.0)) == (1, 0)
