import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import yaml

ROOT = Path(__file__).parents[2]


class Checkout:
    """A copy of the project, with spaces in its path and in that of its results."""

    def __init__(self, folder):
        self.folder = folder
        self.results = folder / "my results"
        for name in ("src", "workflow", "profiles"):
            shutil.copytree(ROOT / name, folder / name)
        for name in ("Snakefile", "config.yaml"):
            shutil.copy(ROOT / name, folder)
        self.environment = os.environ | {"PYTHONPATH": str(folder / "src")}

    def configure(self, studies, **more):
        config = {"results": self.results.name, "studies": studies, **more}
        (self.folder / "config.yaml").write_text(yaml.safe_dump(config, sort_keys=False))

    def start(self, module, *arguments, **options):
        return subprocess.Popen(
            [sys.executable, "-m", module, *map(str, arguments)],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            text=True,
            **({"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT} | options),
        )

    def call(self, module, *arguments, succeeds=True, **options):
        process = self.start(module, *arguments, **options)
        output, _ = process.communicate(timeout=280)
        assert (process.returncode == 0) == succeeds, output
        assert "Traceback" not in output or not succeeds, output
        return output

    def snakemake(self, *arguments, cores=2, **options):
        return self.call("snakemake", *arguments, "--cores", cores, **options)

    def run(self, *arguments, **options):
        """Run the workflow, and return how many cells it computed."""
        before = self.stored()
        self.output = self.snakemake(*arguments, **options)
        return self.stored() - before

    def cell_files(self):
        return sorted(self.results.glob("cells/*/*.cells"))

    def stored(self):
        return sum(path.read_bytes().count(b"\n") for path in self.cell_files())

    def target(self, study):
        return f"{self.results.name}/tables/{study}.parquet"

    def table(self, study):
        return pd.read_parquet(self.folder / self.target(study))

    def picture(self, name):
        return (self.results / "figures" / f"{name}.png").read_bytes()

    def forget_snakemake(self):
        shutil.rmtree(self.folder / ".snakemake")

    def edit(self, path, old, new):
        file = self.folder / "src" / "repsys" / path
        assert old in file.read_text()
        file.write_text(file.read_text().replace(old, new))


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path / "a checkout")
