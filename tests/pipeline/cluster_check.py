"""Both profiles on a real Slurm. Not named test_*: tests/cluster/run.sh sets the stage for it."""

import subprocess

import pandas as pd
import pytest

STUDIES = {
    "bp": {"kind": "simulate", "p": [0.7, 0.8, 0.9], "q": 0.6, "runs": 100},
    "theory": {"kind": "cavity", "p": [0.7, 0.8], "q": 0.6, "steps": 200},
}
DATASETS = {"village": "workflow/presets/village.csv"}
TABLES = [*STUDIES, "dataset_village"]


@pytest.mark.parametrize("profile", ["slurm", "generic"])
def test_a_cluster_run_equals_a_local_one(checkout, profile):
    checkout.configure(STUDIES, datasets=DATASETS)
    checkout.run(*map(checkout.target, TABLES))
    local = {name: checkout.table(name) for name in TABLES}

    checkout.results = checkout.folder / "from slurm"
    checkout.configure(STUDIES | {"bp": STUDIES["bp"] | {"p": 0.6}}, datasets=DATASETS)
    (checkout.folder / "blocks.yaml").write_text("block_cells: 2")
    figure = f"{checkout.results.name}/figures/study_bp.pdf"
    command = [*map(checkout.target, TABLES), figure, "--profile", f"profiles/{profile}"]
    command += ["--configfile", "blocks.yaml", "--config", "studies={bp: {p: [0.7, 0.8, 0.9]}}"]
    haste = ["--seconds-between-status-checks=1"]
    if profile == "slurm":
        haste.append("--slurm-init-seconds-before-status-checks=3")
    checkout.call("snakemake", *command, *haste)
    for name in TABLES:
        pd.testing.assert_frame_equal(checkout.table(name), local[name], check_exact=True)

    queue = ["squeue", "--noheader", "--states=COMPLETED", "--format=%Z"]
    folders = subprocess.run(queue, capture_output=True, text=True, check=True).stdout
    assert folders.count(str(checkout.folder)) == 6  # 2 compilations, 3 blocks and the dataset
    assert "Nothing to be done" in checkout.call("snakemake", *command)
