import json
import subprocess
import sys

import pytest

import repsys
from repsys.cells import KINDS
from repsys.cli import main

COMMON = "p q p_hat q_hat degree attack attack_model"
ENSEMBLE = f"{COMMON} n topology runs max_sweeps tolerance seed iterations± converged±"
# Programs rely on these names: a release may add to them, never take away.
COLUMNS = {
    "simulate --runs 5": f"{ENSEMBLE} error± error_sd majority_error± "
    "majority_error_sd majority_formula auc± noisy_auc± graph adversary praise_good praise_bad "
    "unreliable method damping loss bits reinforcement parisi",
    "spectrum --runs 5": f"{ENSEMBLE} radius±",
    "cavity --steps 99": f"{COMMON} start steps bins solver population delta seed error± "
    "magnetization± overlap± decay_rate± rho± phase topology adversary praise_good praise_bad "
    "method majority_error",
    "boundary --along p_hat --bins 16": f"{COMMON} start steps bins along until found location "
    "phase_before phase_after",
    "learn --n 100 --runs 2": "p q p_hat q_hat degree n runs seed error± known_error± "
    "mismatched_error± penalty± residual± p_learnt± q_learnt± converged±",
}


@pytest.mark.parametrize(("command", "columns"), COLUMNS.items(), ids=list(COLUMNS))
def test_json_is_the_python_row(capsys, command, columns):
    kind, *flags = command.split()
    assert main([kind, "--p", "0.8", "--q", "0.6", "--json", *flags]) == 0
    row = json.loads(capsys.readouterr().out)
    names = columns.split()
    expected = {name.replace("±", se) for name in names for se in ("", "_se")}
    assert set(row) == expected | KINDS[kind].options.keys()
    parameters = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
    assert row == getattr(repsys, kind)(0.8, 0.6, **parameters)


def test_the_default_output_is_readable(capsys):
    main(["simulate", "--p", "0.8", "--q", "0.6", "--runs", "1e2"])
    row = repsys.simulate(0.8, 0.6, runs=100)
    assert f"{row['error']:.5g} ± {row['error_se']:.2g}" in capsys.readouterr().out


def test_a_single_run_has_no_standard_error():
    assert repsys.simulate(0.8, 0.6, runs=1)["error_se"] is None


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("simulate --p 1.2 --q 0.6", "--p: should be less than or equal to 1"),
        ("simulate --p 0.8", "--q: is required"),
        ("simulate --p 0.8 --q 0.6 --p-hat x", "--p-hat: should be a valid number"),
        ("spectrum --p 0.8 --q 0.6 --n 11", "n × degree is odd"),
        ("simulate --p 0.8 --q 0.6 --n 1e7 --degree 50", "past the limit"),
        ("cavity --p 0.8 --q 0.6 --solver fft", "--solver: should be 'population' or 'density'"),
        ("status", "there is no config.yaml here"),
    ],
)
def test_bad_input_gets_one_line(capsys, monkeypatch, tmp_path, command, message):
    monkeypatch.chdir(tmp_path)
    assert main(command.split()) == 2
    output = capsys.readouterr()
    assert message in output.err
    assert (output.out, output.err.count("\n")) == ("", 1)


def test_python_suggests_the_nearest_keyword():
    with pytest.raises(repsys.InputError, match="did you mean 'runs'"):
        repsys.simulate(0.8, 0.6, run=5)


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "repsys", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "simulate" in done.stdout
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "pydantic" in imported
    assert not imported & {"numba", "numpy", "pandas", "matplotlib", "snakemake"}


@pytest.mark.parametrize(
    ("flag", "hint"),
    [("--p_hat", "did you mean --p-hat?"), ("--adversery", "--adversary?"), ("--c", "--help")],
)
def test_an_unknown_flag_gets_a_hint(capsys, flag, hint):
    with pytest.raises(SystemExit, match="2"):
        main(["simulate", "--p", "0.8", "--q", "0.6", flag, "1"])
    (line,) = capsys.readouterr().err.splitlines()
    assert flag in line
    assert hint in line
