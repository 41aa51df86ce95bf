"""The tutorial, from a wheel in a new environment. Not named test_*, since it installs."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
from checkouts import ROOT


def test_the_tutorial(tmp_path):
    blocks = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/index.md").read_text(), re.DOTALL)
    steps = [code if kind == "sh" else f"python << 'END'\n{code}END\n" for kind, code in blocks]
    steps += [
        "snakemake --cores 32\n",
        "repsys run\n",
        "mkdir ../empty && cd ../empty\n",
        "repsys run results/figures/fig01_collusion.png\n",
    ]
    (tmp_path / "repsys").symlink_to(ROOT)
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment["PIP_CONSTRAINT"] = str(tmp_path / "repsys" / "requirements.txt")
    environment["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-e", "-c", "".join(steps).replace(" && ", "\n")],
        cwd=tmp_path,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == 0, done.stdout

    assert list(tmp_path.glob("env/lib/*/site-packages/repsys/bundle/workflow/study.smk"))
    assert re.search(r"^methods +12 +6 ", done.stdout, re.MULTILINE)
    assert "20 cells are stored" in done.stdout
    assert done.stdout.count("this folder has no config.yaml") == 1
    assert "Nothing to be done" in done.stdout
    assert "Everything is up to date" in done.stdout
    folder = tmp_path / "collusion"
    errors = pd.read_csv(folder / "results/tables/methods.csv").query("p == 0.9")
    assert errors.set_index("method").error.sort_values().index.tolist() == [
        "aware",
        "learnt",
        "bp",
    ]
    figures = {path.name for path in folder.glob("results/figures/*")}
    assert figures == {"study_methods.pdf", "study_methods.png"}
    assert (folder / "by_q.png").exists()
    assert (folder / "results/report.html").exists()
    assert (tmp_path / "empty/results/figures/fig01_collusion.png").exists()
