import os
import signal

import numpy as np
import pandas as pd
import psutil
import pytest
from checkouts import THEORY, assert_end_soon, assert_same, wait_for

import repsys

QUICK = {"solver": "density", "bins": 32}


def test_any_sequence_is_an_axis_and_rows_are_the_single_cells():
    table = repsys.sweep(
        "cavity",
        p=np.array([0.7, 0.9], np.float32),
        q=pd.Series([0.6]),
        degree=range(3, 5),
        steps=np.int64(50),
        attack=(share for share in [0.1]),
        **QUICK,
    )
    fixed = {"steps": 50, "attack": 0.1, **QUICK}
    rows = [repsys.cavity(p, 0.6, degree=c, **fixed) for p in (0.7, 0.9) for c in (3, 4)]
    assert_same(table, pd.DataFrame(rows))
    figure = repsys.plot(table)
    assert figure.axes[0].get_xlabel() == "signal level $p$"
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_store_is_shared_with_the_pipeline(checkout):
    repsys.sweep("cavity", checkout.results, p=[0.7, 0.8], q=0.6, **QUICK)
    checkout.configure({"probe": THEORY})
    assert checkout.run(checkout.target("probe")) == 1
    table = repsys.sweep("cavity", checkout.results, cores=1, p=[0.8, 0.9], q=0.6, **QUICK)
    assert_same(table, checkout.table("probe"))
    assert sorted(repsys.stored_cells(checkout.results).p) == [0.7, 0.8, 0.9]
    assert checkout.stored() == 3


@pytest.mark.parametrize(
    ("kind", "keywords", "message"),
    [
        ("simulat", {}, "^kind: unknown kind 'simulat'; did you mean"),
        ("simulate", {"p": [0.5, 2]}, "^p: should be less than or equal to 1"),
        ("simulate", {"p": np.array([])}, "^p: the axis is empty"),
        ("simulate", {"p": np.ones((2, 2))}, "^p: should be a valid number"),
        ("simulate", {"p": 1, "run": 5}, "^run: .* did you mean 'runs'"),
        ("simulate", {"p": 1, "cores": 0}, "^cores: should be a whole number"),
    ],
)
def test_bad_input_is_named(kind, keywords, message):
    with pytest.raises(repsys.InputError, match=message):
        repsys.sweep(kind, q=0.6, **keywords)


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM], ids=["interrupt", "terminate"])
def test_a_signal_stops_the_workers_and_keeps_their_cells(checkout, how):
    """As a notebook does it: the signal goes to the one process alone."""
    grid = "p=[0.5 + k / 20_000 for k in range(10_000)], q=0.6, solver='density'"
    script = f"import repsys; repsys.sweep('cavity', {checkout.results.name!r}, {grid})"
    checkout.edit(
        "pipeline/running/computing.py", "            print(", "            time.sleep(600); print("
    )
    checkout.environment["TMPDIR"] = str(checkout.folder)
    (checkout.folder / "script.py").write_text(script)
    process = checkout.start("script")
    wait_for(checkout.stored, process)
    workers = psutil.Process(process.pid).children()
    os.kill(process.pid, how)
    assert ("KeyboardInterrupt" in process.communicate(timeout=60)[0]) == (how == signal.SIGINT)
    assert_end_soon(workers)
    assert 0 < len(repsys.stored_cells(checkout.results)) < 10_000


def test_what_is_no_table_is_refused_in_one_line():
    with pytest.raises(repsys.InputError, match="DataFrame, not a str"):
        repsys.plot("results/tables/mine.csv")
    with pytest.raises(repsys.InputError, match=r"n: .* \(got a DataFrame\)$"):
        repsys.simulate(0.8, 0.6, n=repsys.generate()[0])
