"""Agreement with values from independent code: Appendix A as written (10,000 runs), dense
eigenvalues (800 runs), and density evolution on 2^15 bins."""

import math

import pytest

import repsys

# parameters, then error, magnetisation and decay rate
CAVITY = [
    ({"p": 0.7, "q": 0.6}, [0.3917, 0.0646, 1.2349]),
    ({"p": 0.8, "q": 0.6}, [0.3401, 0.1449, 0.4708]),
    ({"p": 0.85, "q": 0.6}, [0.2557, 0.3113, 0.2712]),
    ({"p": 0.9, "q": 0.6}, [0.1116, 0.6734, 0.3493]),
    ({"p": 0.8, "q": 0.7}, [0.2269, 0.3764, 0.7616]),
    ({"p": 0.9, "q": 0.5}, [0.1295, 0.6245, 0.2585]),
    ({"p": 0.8, "q": 0.6, "p_hat": 0.9}, [0.383, 0.176, 0.0581]),
    ({"p": 0.7, "q": 0.6, "p_hat": 0.95}, [0.4714, 0.0503, -0.0666]),
    ({"p": 0.85, "q": 0.6, "p_hat": 0.99}, [0.3567, 0.2738, -0.1285]),
    ({"p": 0.75, "q": 0.7, "degree": 2.7}, [0.2736, 0.2658, 1.1827]),
    ({"p": 0.75, "q": 0.7, "degree": 3.7}, [0.2439, 0.3358, 0.8421]),
    ({"p": 0.75, "q": 0.7, "degree": 7.7}, [0.1016, 0.7034, 0.7825]),
    ({"p": 0.9, "q": 0.7, "attack": 0.2, "attack_model": "edges"}, [0.2224, 0.4708, 0.3033]),
    ({"p": 0.9, "q": 0.7, "attack": 0.2, "attack_model": "nodes"}, [0.1741, 0.569, 0.3837]),
    ({"p": 0.95, "q": 0.7, "attack": 0.4, "attack_model": "edges"}, [0.3344, 0.2985, 0.0453]),
    ({"p": 0.95, "q": 0.7, "attack": 0.4, "attack_model": "nodes"}, [0.2128, 0.5335, 0.1926]),
]
# parameters, then each result with its standard error
SIMULATE = [
    ({"p": 0.7, "q": 0.6}, [(0.3922, 0.0006), (28.6325, 0.0114), (1.0, 0.0)]),
    ({"p": 0.8, "q": 0.6}, [(0.3408, 0.0011), (74.5625, 0.1108), (0.9089, 0.0029)]),
    ({"p": 0.85, "q": 0.6}, [(0.2797, 0.0015), (95.1575, 0.1076), (0.2427, 0.0043)]),
    ({"p": 0.9, "q": 0.6}, [(0.1713, 0.0018), (84.2785, 0.2085), (0.4637, 0.005)]),
    ({"p": 0.95, "q": 0.6}, [(0.0585, 0.0017), (47.0758, 0.2354), (0.9055, 0.0029)]),
    ({"p": 0.8, "q": 0.7}, [(0.2269, 0.0007), (48.9504, 0.0835), (0.9971, 0.0005)]),
    ({"p": 0.85, "q": 0.6, "p_hat": 0.95}, [(0.3446, 0.0016), (95.6825, 0.1227), (0.147, 0.0035)]),
    (
        {"p": 0.8, "q": 0.7, "topology": "lattice"},
        [(0.177, 0.0008), (82.0891, 0.1923), (0.6162, 0.0049)],
    ),
    ({"p": 0.95, "q": 0.7, "attack": 0.4}, [(0.2309, 0.001), (88.7546, 0.1919), (0.3265, 0.0047)]),
]
SPECTRUM = [
    ({"p": 0.7, "q": 0.6}, [(0.5542, 0.0008)]),
    ({"p": 0.85, "q": 0.6}, [(0.8928, 0.002)]),
    ({"p": 0.95, "q": 0.6}, [(0.5494, 0.0071)]),
]


def assert_within_four_errors(row, names, expected):
    for name, (value, error) in zip(names, expected, strict=True):
        assert abs(row[name] - value) <= 4 * math.hypot(error, row[f"{name}_se"]), name


@pytest.mark.parametrize("solver", ["population", "density"])
@pytest.mark.parametrize(("parameters", "expected"), CAVITY, ids=str)
def test_cavity(solver, parameters, expected):
    row = repsys.cavity(**parameters, solver=solver)
    tolerances = {"error": 0.004, "magnetization": 0.006, "decay_rate": 0.02}
    for (name, tolerance), value in zip(tolerances.items(), expected, strict=True):
        assert row[name] == pytest.approx(value, abs=tolerance if solver == "population" else 2e-4)


@pytest.mark.parametrize(("parameters", "expected"), SIMULATE, ids=str)
def test_simulate(parameters, expected):
    row = repsys.simulate(**parameters)
    assert_within_four_errors(row, ["error", "iterations", "converged"], expected)
    assert abs(row["majority_error"] - row["majority_formula"]) <= 4 * row["majority_error_se"]


@pytest.mark.parametrize(("parameters", "expected"), SPECTRUM, ids=str)
def test_spectrum(parameters, expected):
    assert_within_four_errors(repsys.spectrum(**parameters), ["radius"], expected)


@pytest.mark.parametrize(("p", "rate"), [(0.95, 0.72), (0.99, 1.6)])
def test_density_evolution_sees_the_rare_paths_at_high_p(p, rate):
    assert repsys.cavity(p, 0.6, solver="density")["decay_rate"] == pytest.approx(rate, abs=0.01)
