"""A user's program that calls the whole interface of release 1.0.0. It may never be edited.

It runs in a folder that holds a checkout's Snakefile, workflow/, profiles/ and src/, and this
folder's config.yaml and friends.csv. `python program.py` passes on 1.0.0 and on all later releases.
"""

import contextlib
import io
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

import repsys
from repsys.cli import main

POINT = {"p": 0.85, "q": 0.6, "p_hat": 0.9, "q_hat": 0.65, "degree": 4}
ATTACK = {"attack": 0.1, "attack_model": "edges"}
PLANTED = POINT | ATTACK | {"n": 36, "topology": "lattice", "runs": 20, "seed": 2}
PLANTED |= {"max_sweeps": 50, "tolerance": 1e-6}
THEORY = POINT | ATTACK | {"start": "ordered", "steps": 60, "bins": 32}
CELLS = {
    "simulate": (
        PLANTED,
        "error± iterations± converged± majority_error± majority_formula error_sd majority_error_sd",
    ),
    "spectrum": (PLANTED, "radius± iterations± converged±"),
    "cavity": (
        THEORY | {"solver": "population", "population": 200, "delta": 1e-5, "seed": 2},
        "error± magnetization± overlap± decay_rate± rho± phase",
    ),
    "boundary": (
        THEORY | {"along": "p_hat", "until": 0.99},
        "found location phase_before phase_after",
    ),
    "learn": (
        POINT | {"n": 100, "runs": 2, "seed": 2},
        "error± known_error± mismatched_error± penalty± residual± p_learnt± q_learnt± converged±",
    ),
}
INFER = {
    **{"model": "paper", "p": 0.9, "q": 0.7, "neutral": 0, "labels": "labels.csv"},
    **{"rater": "rater", "ratee": 2, "rating": "rating", "delimiter": "comma", "encoding": "utf-8"},
    **{"damping": 0.1, "max_sweeps": 200, "max_rows": 10_000, "max_megabytes": 5},
}
SUMMARY = (
    "columns undirected skipped_lines rows self_ratings repeated neutral positive negative "
    "entities model p table q learnt free_energy sweeps converged identified scores warnings"
)
ENTITY_COLUMNS = (
    "entity reputation probability log_odds ratings_given ratings_received net_votes majority "
    "mean_rating"
)


def flags(options):
    return [
        word for key, value in options.items() for word in (f"--{key.replace('_', '-')}", value)
    ]


def command(*words, status=0):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main(list(map(str, words))) == status
    return output.getvalue()


def cells():
    rows = {}
    for kind, (parameters, results) in CELLS.items():
        rows[kind] = row = getattr(repsys, kind)(**parameters)
        names = {name.replace("±", se) for name in results.split() for se in ("", "_se")}
        assert all(row[name] is not None for name in names)
        assert parameters.items() <= row.items()
        assert json.loads(command(kind, *flags(parameters), "--json")) == row
    assert round(rows["simulate"]["error"], 12) == 0.411111111111
    assert repsys.cavity(0.85, 0.6, solver="density", p_hat=None)["phase"] == "ferromagnetic"
    command("simulate", "--p", 2, "--q", 0.6, status=2)
    with contextlib.suppress(repsys.InputError):
        repsys.simulate(0.8, 0.6, run=1)
        raise AssertionError


def ratings():
    planted = {"n": 200, "p": 0.9, "q": 0.7, "degree": 4, "seed": 1}
    table, labels = repsys.generate(**planted)
    command("generate", *flags(planted), "-o", "ratings.csv", "--labels", "labels.csv")
    assert pd.read_csv("ratings.csv").to_dict() == table.to_dict()
    assert list(labels) == ["entity", "label"]
    result = repsys.infer("ratings.csv", undirected=True, **INFER)
    assert set(ENTITY_COLUMNS.split()) <= set(result.table)
    assert round(result.table.log_odds.sum(), 3) == 626.134
    assert set(SUMMARY.split()) <= set(result.summary)
    assert len(repsys.infer(table, labels=labels, model="directed").table) == 200
    command("infer", "ratings.csv", "--undirected", *flags(INFER), "-o", "out.parquet")
    assert pd.read_parquet("out.parquet").log_odds.equals(result.table.log_odds)
    assert json.loads(pq.read_schema("out.parquet").metadata[b"repsys"])["format_version"] == 1


def pipeline():
    settings = {"seed": 2, "results": "out", "block_seconds": 100, "block_cells": 50}
    settings |= {"step_scale": 2, "caps": {"runs": 10}, "recompute": ["radius"]}
    Path("more.yaml").write_text(json.dumps(settings))
    config = ["--configfile", "more.yaml", "--config", "studies={em: null, bp: {q: 0.7}}"]
    targets = ["out/figures/study_bp.pdf", "out/tables/dataset_friends.txt"]
    subprocess.run([sys.executable, "-m", "snakemake", *targets, "-c2", *config], check=True)
    table = pd.read_csv("out/tables/bp.csv")
    assert (list(table.runs), set(table.q), set(table.seed)) == ([10] * 4, {0.7}, {2})
    provenance = json.loads(pq.read_schema("out/tables/bp.parquet").metadata[b"repsys"])
    keys = "format_version study kind axes plotted code_fingerprint package_versions"
    assert set(keys.split()) <= set(provenance)
    assert Path("out/figures/study_bp.png").exists()
    assert command("status", *config).splitlines()[1].split()[:3] == ["bp", "4", "0"]
    assert "Nothing to prune" in command("prune", "--yes", *config)


if __name__ == "__main__":
    assert repsys.__version__.startswith("1.")
    cells()
    ratings()
    pipeline()
