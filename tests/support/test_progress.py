import numpy as np
import pytest

from repsys.support.progress import Pace


def estimates(times, shares):
    """The estimated and the true time left, whenever one is given for work of this course."""
    pace, end = Pace(), times[-1]
    pairs = [
        (pace.seconds_left(now, np.interp(now, times, shares)), end - now)
        for now in np.arange(0, end, 0.1)
    ]
    return np.array([pair for pair in pairs if pair[0] is not None])


@pytest.mark.parametrize(
    ("times", "shares"),
    [
        ([0, 600], [0, 1]),
        ([0, 30, 65], [0, 0, 1]),
        ([0, 35, 65], [0, 0.03, 1]),
        ([0, 1, 30, 90], [0, 0.2, 0.2, 1]),
    ],
    ids=["steady", "late start", "slow start", "pause"],
)
def test_a_time_is_given_only_when_it_is_roughly_right(times, shares):
    given, true = estimates(times, shares).T
    assert len(given) > 100
    assert np.all((true / 1.5 <= given) & (given <= 1.5 * true))


def test_work_that_cannot_be_measured_starts_the_estimate_anew():
    pace = Pace()
    assert [pace.seconds_left(now, now / 20) for now in range(1, 11)][-1] == pytest.approx(10)
    assert [pace.seconds_left(11, None), pace.seconds_left(12, 0.6)] == [None, None]
