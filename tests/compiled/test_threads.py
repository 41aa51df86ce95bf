import numpy as np
import pytest

import repsys
from repsys.compiled.threads import side_by_side


def test_roles_gives_the_same_bits_on_any_number_of_threads(monkeypatch):
    ratings, _ = repsys.generate(n=200, degree=6)
    odds = []
    for threads in "13":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        odds.append(repsys.infer(ratings, model="roles").table.log_odds)
    assert np.array_equal(*odds)


def test_an_interrupt_ends_the_tasks_at_their_next_step():
    def endless(k, step):
        if k == 0:
            raise KeyboardInterrupt
        while True:
            step()

    with pytest.raises(KeyboardInterrupt):
        side_by_side(endless, 8, 1)
