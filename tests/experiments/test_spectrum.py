import numpy as np
import pytest

from repsys import spectrum
from repsys.experiments import spectrum as experiment


def test_more_runs_extend_the_same_sample():
    """Each of two samples lies one standard error from their mean, so the first can be found."""
    one, two = (spectrum(0.85, 0.6, runs=runs) for runs in (1, 2))
    assert one["radius_se"] is None
    assert abs(two["radius"] - one["radius"]) == pytest.approx(two["radius_se"])
    assert two["radius_se"] > 0


def test_the_size_of_a_batch_changes_nothing(monkeypatch):
    usual = spectrum(0.9, 0.6, p_hat=1, runs=100)
    monkeypatch.setattr("repsys.model.instance._MESSAGES_PER_BATCH", 5000)
    assert spectrum(0.9, 0.6, p_hat=1, runs=100) == usual


@pytest.mark.parametrize("n", [20, 100, 10**6])
def test_shared_graphs_give_at_least_the_runs_asked_for(n):
    for runs in (*range(1, 200), 2500, 10**7):
        graphs, lanes = experiment.sample_size(n, 3, runs)
        assert graphs * lanes >= runs
        assert graphs >= min(runs, 12)


@pytest.mark.slow
@pytest.mark.parametrize(("p", "q"), [(0.7, 0.5), (0.85, 0.6), (0.95, 0.6)])
def test_standard_errors_match_the_scatter_between_seeds(p, q):
    rows = [spectrum(p, q, runs=150, seed=seed) for seed in range(150)]
    for name in ("radius", "iterations", "converged") if q > 0.5 else ("radius",):
        reported = np.sqrt(np.mean([row[f"{name}_se"] ** 2 for row in rows]))
        assert 0.7 < np.std([row[name] for row in rows], ddof=1) / reported < 1.2


@pytest.mark.slow
@pytest.mark.parametrize(("p", "q"), [(0.6, 0.6), (0.85, 0.6), (0.95, 0.6)])
def test_sharing_graphs_costs_no_precision(p, q, monkeypatch):
    def variance():
        return sum(spectrum(p, q, seed=seed)["radius_se"] ** 2 for seed in range(8))

    shared = variance()
    monkeypatch.setattr(experiment, "_LARGEST_SHARED", 0)
    assert shared < variance()
